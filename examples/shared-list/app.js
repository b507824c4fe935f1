import { observe } from 'notifying';
import { bindList } from 'notifying/dom';
import { effect } from 'notifying/signals';
import { bindYjs } from 'notifying/yjs';
import { WebsocketProvider } from 'y-websocket';
import * as Y from 'yjs';

const $ = (selector, parent = document) => parent.querySelector(selector);
const form = $('form');
const items = observe([]);

const doc = new Y.Doc();
// Without disableBc, windows of one browser would also sync directly, and not through the server.
const provider = new WebsocketProvider(`ws://${location.host}`, 'list', doc, { disableBc: true });
const synced = new Promise((resolve) => provider.once('sync', resolve));
bindYjs(items, doc.getArray('items'), { synced });
provider.on('status', ({ status }) => {
  $('[role=status]').textContent = status === 'connected' ? '' : 'Not connected. Edits wait here.';
});
$('#online').onchange = ({ target }) =>
  target.checked ? provider.connect() : provider.disconnect();

form.onsubmit = (event) => {
  event.preventDefault();
  const text = form.elements.text.value.trim();
  if (text) items.push({ text, done: false });
  form.reset();
};

bindList($('ul'), items, (item, signal) => {
  const row = $('template').content.firstElementChild.cloneNode(true);
  const stop = effect(() => {
    $('input', row).checked = item.done;
    $('span', row).textContent = item.text;
    $('button', row).ariaLabel = `Remove ${item.text}`;
  });
  signal.addEventListener('abort', stop);
  $('input', row).onchange = ({ target }) => (item.done = target.checked);
  $('button', row).onclick = () => items.splice(items.indexOf(item), 1);
  return row;
});

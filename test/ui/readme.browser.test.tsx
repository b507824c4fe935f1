import { expect, it } from 'vitest';
import { edit, show, until } from './rendering';

it("the README's app loads, shows, undoes and saves", async () => {
  const data = '[{"items":1},[2],{"id":3,"name":4},"a","Milk"]';
  localStorage.setItem('shopping', `{"notifying":1,"version":0,"data":${data}}`);
  const { App } = await import('./components/Shopping.jsx');
  const { target } = await show(<App />);
  const [add, undo] = target.querySelectorAll('button');
  const shown = [];
  for (const button of [add, add, undo, undo, undo, add]) {
    await edit(() => button.click());
    shown.push(target.querySelector('p').textContent);
  }
  expect(shown).toEqual(['Milk, Tea', 'Milk, Tea, Tea', 'Milk, Tea', 'Milk', 'Milk', 'Milk, Tea']);
  await until(() => expect(localStorage.getItem('shopping')).toMatch(/"Milk".*"Tea"/));
});

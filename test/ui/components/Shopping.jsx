import { createHistory, hookSetters } from 'notifying';
import { persist } from 'notifying/persist';
import { observer } from 'notifying/react';

class Shopping {
  items = [];
  constructor() {
    hookSetters(this);
  }
  add(name) {
    this.items.push({ id: crypto.randomUUID(), name });
  }
}

const list = new Shopping();
const history = createHistory(list, { rebase: true });
persist(list, { storage: localStorage, key: 'shopping', follow: true });

export const App = observer(() => (
  <>
    <p>{list.items.map((item) => item.name).join(', ')}</p>
    <button onClick={() => list.add('Tea')}>Add</button>
    <button onClick={() => history.undo()}>Undo</button>
  </>
));

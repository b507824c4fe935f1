import { observe, snapshot } from 'notifying';
import { Counter } from './counter.jsx';
import { label } from './shared.js';

export default function Page() {
  const state = observe({ clicks: 1, since: new Date(0), tags: new Set(['new']) });
  state.since.setUTCFullYear(2040);
  return <Counter initial={snapshot(state)} label={label} />;
}

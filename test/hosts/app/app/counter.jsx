'use client';
import { clone } from 'notifying';
import { observer } from 'notifying/react';
import { useState } from 'react';
import { useSummary } from './shared.js';

export function Counter({ initial, label }) {
  const [state] = useState(() => clone(initial));
  const summary = useSummary(state);
  return (
    <>
      <button onClick={() => state.clicks++}>{`${label}: ${summary}`}</button>
      <Double state={state} />
    </>
  );
}

const Double = observer(({ state }) => <output>{state.clicks * 2}</output>);

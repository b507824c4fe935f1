'use client';
import { clone } from 'notifying';
import { persist } from 'notifying/persist';
import { observer } from 'notifying/react';
import { useEffect, useState } from 'react';
import { useSummary } from './shared.js';

export function Counter({ initial, label }) {
  const [state] = useState(() => clone(initial));
  useEffect(() => {
    const saver = persist(state, { storage: localStorage, key: 'counter' });
    return () => void saver.stop();
  }, [state]);
  const summary = useSummary(state);
  return (
    <>
      <button onClick={() => state.clicks++}>{`${label}: ${summary}`}</button>
      <Double state={state} />
    </>
  );
}

const Double = observer(({ state }) => <output>{state.clicks * 2}</output>);

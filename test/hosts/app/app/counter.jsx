'use client';
import { clone } from 'notifying';
import { useState } from 'react';
import { useSummary } from './shared.js';

export function Counter({ initial, label }) {
  const [state] = useState(() => clone(initial));
  const summary = useSummary(state);
  return <button onClick={() => state.clicks++}>{`${label}: ${summary}`}</button>;
}

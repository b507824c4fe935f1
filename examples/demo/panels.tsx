// The two side panels, each with the state that only it shows.
import { observe, onPatch, view, type JsonPatch } from 'notifying';
import { useComputed, useSnapshot } from 'notifying/react';
import { countryName, number } from './format';
import { places } from './state';

const byCountry = view(places).groupBy((place) => place.country);

let serial = 0;
const log = observe<{ serial: number; patch: JsonPatch }[]>([]);
onPatch(places, (patches) => {
  for (const patch of patches.slice(-20)) log.unshift({ serial: serial++, patch });
  log.splice(20);
});

export default function Panels() {
  return (
    <>
      <Countries />
      <Patches />
    </>
  );
}

function Countries() {
  // This reads only the groups' lengths, so renaming a place does not run it.
  const counts = useComputed(
    () =>
      [...byCountry]
        .map(([code, { length }]) => ({ code, length }))
        .sort((a, b) => b.length - a.length),
    [],
  );
  return (
    <section className="card countries">
      <h2>
        By country <small>{counts.length}</small>
      </h2>
      <ol aria-label="By country" tabIndex={0}>
        {counts.map(({ code, length }) => (
          <li key={code} style={{ backgroundSize: `${(100 * length) / counts[0].length}%` }}>
            {countryName(code)} <b>{number(length)}</b>
          </li>
        ))}
      </ol>
    </section>
  );
}

function Patches() {
  const entries = useSnapshot(log);
  return (
    <section className="card patches">
      <h2>
        JSON Patch <small>newest first</small>
      </h2>
      {entries.length === 0 && <p className="empty">Edit a cell to see its patch.</p>}
      <ol aria-label="Patches" tabIndex={0}>
        {entries.map(({ serial, patch }) => (
          <li key={serial} className={patch.op}>
            <b>{patch.op}</b> {patch.path}{' '}
            {'value' in patch && <i>{JSON.stringify(patch.value)}</i>}
          </li>
        ))}
      </ol>
    </section>
  );
}

import { sourceOf, type Snapshot } from 'notifying';
import { useComputed, useSnapshot, useView } from 'notifying/react';
import { memo, useState, type KeyboardEvent, type MouseEvent } from 'react';
import { alphabetically, countryName, number } from './format';
import type { Place } from './load';
import { matchCount, matches, PAGE_SIZE, remove, show, ui, type Column } from './state';

const TITLES = { name: 'Name', country: 'Country', lat: 'Latitude', lng: 'Longitude' };
const COLUMNS = Object.keys(TITLES) as Column[];

const lastPage = () => Math.max(0, Math.ceil(matchCount.value / PAGE_SIZE) - 1);
const firstRow = () => Math.min(ui.page, lastPage()) * PAGE_SIZE;

function sorted({ column, direction }: NonNullable<typeof ui.sort>) {
  return column === 'lat' || column === 'lng'
    ? matches.sort((a, b) => direction * (a[column] - b[column]))
    : matches.sort((a, b) => direction * alphabetically(a[column], b[column]));
}

export function Table() {
  const { sort, saved } = useSnapshot(ui);
  // Only this page is snapshotted, and a row's snapshot is the same object until it is edited.
  const rows = useView(
    () => (sort ? sorted(sort) : matches).slice(firstRow, () => firstRow() + PAGE_SIZE).live(),
    [sort],
  );
  return (
    <section className="card places">
      <table aria-label="Places">
        <thead>
          <tr>
            {COLUMNS.map((column) => (
              <Heading
                key={column}
                column={column}
                direction={sort?.column === column ? sort.direction : 0}
              />
            ))}
            <td />
          </tr>
        </thead>
        <tbody>
          {rows.map((place) => (
            <Row key={place.id} place={place} saved={saved[place.id]} />
          ))}
        </tbody>
      </table>
      {rows.length === 0 && <p className="empty">No place has such a name.</p>}
      <Pager />
    </section>
  );
}

function Heading({ column, direction }: { column: Column; direction: number }) {
  const order = direction === 0 ? undefined : direction > 0 ? 'ascending' : 'descending';
  const sort = direction < 0 ? null : ({ column, direction: direction ? -1 : 1 } as const);
  return (
    <th className={column} aria-sort={order}>
      <button onClick={() => show({ sort })}>{TITLES[column]}</button>
    </th>
  );
}

interface RowProps {
  place: Snapshot<Place>;
  saved: Snapshot<Place> | undefined;
}

const Row = memo(function Row({ place, saved }: RowProps) {
  function onDelete({ currentTarget }: MouseEvent<HTMLElement>) {
    if (!moveFocus(currentTarget, 1)) moveFocus(currentTarget, -1);
    remove(sourceOf(place));
  }
  const isUnsaved = COLUMNS.some((column) => place[column] !== saved?.[column]);
  return (
    <tr className={isUnsaved ? 'unsaved' : undefined} title={isUnsaved ? 'Not saved' : undefined}>
      {COLUMNS.map((column) => (
        <td
          key={column}
          className={place[column] === saved?.[column] ? column : `${column} changed`}
        >
          <Cell place={place} column={column} />
          {column === 'country' && <span>{countryName(place.country)}</span>}
        </td>
      ))}
      <td>
        <button className="delete" aria-label={`Delete ${place.name}`} onClick={onDelete}>
          ×
        </button>
      </td>
    </tr>
  );
});

/** Writes on Enter or on leaving, so that a sorted row stays put while it is typed in. */
function Cell({ place, column }: { place: Snapshot<Place>; column: Column }) {
  const [draft, setDraft] = useState<string>();

  function write(input: HTMLInputElement): boolean {
    input.setCustomValidity('');
    if (draft === undefined) return true;
    const [live, text] = [sourceOf(place), draft.trim()];
    try {
      if (column === 'name') live.name = text;
      else if (column === 'country') live.country = text.toUpperCase();
      else live[column] = text ? Number(text) : NaN;
      setDraft(undefined);
    } catch (refusal) {
      input.setCustomValidity((refusal as Error).message);
    }
    return input.validity.valid;
  }

  function reset(input: HTMLInputElement) {
    input.setCustomValidity('');
    setDraft(undefined);
  }

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>) {
    const { key, currentTarget: input } = event;
    // A draft has the input's own undo, and is part of what Ctrl+S saves.
    if (key === 's' && (event.ctrlKey || event.metaKey)) write(input);
    else if (draft !== undefined) event.stopPropagation();
    if (key === 'Escape') reset(input);
    if (!['Enter', 'Tab', 'ArrowUp', 'ArrowDown'].includes(key)) return;
    const isValid = write(input) || input.reportValidity();
    if (!isValid || key !== 'Tab') event.preventDefault();
    if (isValid && key.startsWith('Arrow')) moveFocus(input, key === 'ArrowUp' ? -1 : 1);
  }

  return (
    <input
      aria-label={`${TITLES[column]} of ${place.name}`}
      value={draft ?? place[column]}
      spellCheck={false}
      onChange={({ target }) => setDraft(target.value)}
      onFocus={({ target }) => target.select()}
      onBlur={({ target }) => write(target) || reset(target)}
      onKeyDown={onKeyDown}
    />
  );
}

/** To the same column of another row, if there is one. */
function moveFocus(from: HTMLElement, step: number): boolean {
  const [cell, row] = [from.closest('td')!, from.closest('tr')!];
  const next = row.closest('tbody')!.rows[row.sectionRowIndex + step]?.cells[cell.cellIndex];
  next?.querySelector<HTMLElement>('input, button')!.focus();
  return next !== undefined;
}

function Pager() {
  const [first, total, last] = useComputed(() => [firstRow(), matchCount.value, lastPage()], []);
  const page = first / PAGE_SIZE;
  const button = (label: string, sign: string, to: number) => (
    <button aria-label={`${label} page`} aria-disabled={to === page} onClick={() => (ui.page = to)}>
      {sign}
    </button>
  );
  return (
    <nav aria-label="Pages">
      <output>
        {total > 0 && `${number(first + 1)}–${number(Math.min(first + PAGE_SIZE, total))} of `}
        {number(total)}
      </output>
      {button('First', '«', 0)}
      {button('Previous', '‹', Math.max(page - 1, 0))}
      {button('Next', '›', Math.min(page + 1, last))}
      {button('Last', '»', last)}
    </nav>
  );
}

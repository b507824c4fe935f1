// The places, and what the table and toolbar need of them. Nothing here knows about React.
import {
  applyPatch,
  batch,
  createHistory,
  intercept,
  observe,
  opaque,
  snapshot,
  trackChanges,
  view,
  type JsonPatch,
} from 'notifying';
import { loadPlaces, progress, type Place } from './load';

export type Column = Exclude<keyof Place, 'id'>;
export const PAGE_SIZE = 15;

const rows = await loadPlaces();
await progress(`Observing ${rows.length.toLocaleString('en')} places…`, 0.5);

// An ordinary array from here on: the page assigns to its items, and calls unshift and splice.
export const places = observe(rows);

// Saving sends only the net patch. Here it goes to the tab's storage, to be replayed on a reload.
const stored: JsonPatch[] = JSON.parse(sessionStorage.getItem('patches') ?? '[]');
applyPatch(places, stored);

await progress('Tracking changes…', 0.6);
export const history = createHistory(places);
export const tracker = trackChanges(places);

/** A snapshot never changes, so a row is unsaved where it differs from this one. */
function savedById(): readonly (Readonly<Place> | undefined)[] {
  const byId: Place[] = [];
  for (const place of snapshot(places)) byId[place.id] = place;
  return opaque(byId);
}

export const ui = observe({
  search: '',
  sort: null as { column: Column; direction: 1 | -1 } | null,
  page: 0,
  saved: savedById(),
});

/** Changes what the table shows, and goes back to its first page, in one commit. */
export function show(query: Partial<typeof ui>): void {
  batch(() => Object.assign(ui, query, { page: 0 }));
}

export function search(text: string): void {
  const wanted = text.trim().toLowerCase();
  if (wanted !== ui.search) show({ search: wanted });
}

export function save(): void {
  const all = [...stored, ...tracker.patches()];
  sessionStorage.setItem('patches', JSON.stringify(all));
  stored.splice(0, Infinity, ...all);
  batch(() => {
    tracker.accept();
    ui.saved = savedById();
  });
}

let nextId = ui.saved.length;

export function add(): void {
  batch(() => {
    show({ search: '', sort: null });
    places.unshift({ id: nextId++, name: 'New place', country: 'AQ', lat: 0, lng: 0 });
  });
}

export function remove(place: Place): void {
  places.splice(places.indexOf(place), 1);
}

// A guard sees each write before it is stored, whoever makes it.
intercept(places, (change) => {
  if (change.type !== 'update') return;
  const { key, value } = change;
  const within = (limit: number): boolean => Math.abs(value as number) <= limit;
  if (key === 'name' && !value) throw new Error('A place needs a name.');
  if (key === 'country' && !/^[A-Z]{2}$/.test(`${value}`))
    throw new Error('Use a two-letter code, such as NZ.');
  if (key === 'lat' && !within(90)) throw new Error('Use a number from -90 to 90.');
  if (key === 'lng' && !within(180)) throw new Error('Use a number from -180 to 180.');
});

await progress('Building live views…', 0.85);
// An edit runs these functions for one place. A new `ui.search` runs the filter for them all.
export const matches = view(places).filter(
  (place) => !ui.search || place.name.toLowerCase().includes(ui.search),
);
export const matchCount = matches.count();

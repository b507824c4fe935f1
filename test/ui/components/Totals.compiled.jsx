import { view } from 'notifying';
import { useComputed, useSnapshot, useView } from 'notifying/react';

const total = (lines) => lines.reduce((sum, line) => sum + line.price, 0);

export function Totals({ lines, limit }) {
  const all = useSnapshot(lines);
  const cheap = useComputed(() => lines.filter((line) => line.price < limit));
  const dearest = useView(
    () =>
      view(lines)
        .sort((a, b) => b.price - a.price)
        .slice(0, 2)
        .live(),
    [lines],
  );
  return `${total(all)} ${total(cheap)} ${total(dearest)}`;
}

// Moves the focus between cards, as Tab alone would take hundreds of presses to leave a column.

function focusFirstTitle(within: Element | null | undefined) {
  within?.querySelector<HTMLElement>('.title')?.focus();
}

export function focusCard(id: number) {
  focusFirstTitle(document.getElementById(`issue-${id}`));
}

/** Up and down lead to the next card, left and right to the top of the next column that has any. */
export function focusNeighbour(card: Element, key: string) {
  const columns = [...document.querySelectorAll('.column:has(.card)')];
  const at = columns.findIndex((column) => column.contains(card));
  if (key === 'ArrowUp') focusFirstTitle(card.previousElementSibling);
  if (key === 'ArrowDown') focusFirstTitle(card.nextElementSibling);
  if (key === 'ArrowLeft') focusFirstTitle(columns[at - 1]);
  if (key === 'ArrowRight') focusFirstTitle(columns[at + 1]);
}

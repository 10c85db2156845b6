/** Moves the focus from one table to the next, and from the last to the first. */
export function focusNextList(): void {
  const lists = [...document.querySelectorAll<HTMLElement>("main .table")];
  const current = lists.findIndex((list) => list.contains(document.activeElement));
  lists[(current + 1) % lists.length]?.focus();
}

/** Focuses the filter nearest to the focus. */
export function focusFilter(): void {
  const filter = "input[type=search]";
  const nearest = document.activeElement?.closest(`.pane:has(${filter})`) ?? document;
  const input = nearest.querySelector<HTMLInputElement>(filter);
  input?.focus();
  input?.select();
}

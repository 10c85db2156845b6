const GAP = 4;
const COUNTER = 30;

/** A chip's width in pixels, on the generous side. */
function widthOf(text: string): number {
  const capitals = text.replace(/[^A-Z]/g, "").length;
  return 12 + capitals * 7.4 + (text.length - capitals) * 5.6 + GAP;
}

/** How many chips with these texts fit in `room` pixels, leaving space to count the rest. At least one does. */
export function chipsThatFit(texts: string[], room: number): number {
  const widths = texts.map(widthOf);
  if (widths.reduce((sum, width) => sum + width, 0) <= room) return texts.length;
  let left = room - COUNTER;
  return Math.max(1, widths.filter((width) => (left -= width) >= 0).length);
}

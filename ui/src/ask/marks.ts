import type { JudgedStatement, Place, Reply } from "../api/generated";

/** The gravest first, which wins where two cover the same text. */
const TONES = ["unmet", "unsure", "met"] as const;
export type MarkTone = (typeof TONES)[number];

export interface Mark {
  place: Pick<Place, "start" | "end">;
  tone: MarkTone;
}

export interface Piece {
  text: string;
  tone: MarkTone | null;
}

function marksOfStatement({ checks, obstacles, doubts }: JudgedStatement): Mark[] {
  const placed = (place: Place | null, tone: MarkTone): Mark[] => (place ? [{ place, tone }] : []);
  return [
    ...checks.flatMap(({ check, certain, place }) =>
      placed(place, check.missing === null ? "met" : certain ? "unmet" : "unsure"),
    ),
    ...obstacles.flatMap(({ place }) => placed(place, "unmet")),
    ...doubts.flatMap(({ place }) => placed(place, "unsure")),
  ];
}

export function marksOf(reply: Reply | undefined): Mark[] {
  if (reply?.type === "syntax") return [{ place: reply.place, tone: "unmet" }];
  return reply?.type === "statements" ? reply.statements.flatMap(marksOfStatement) : [];
}

/** All of `text`, cut where the marks start and end. */
export function pieces(text: string, marks: Mark[]): Piece[] {
  const ordered = [...marks].sort(
    (a, b) => a.place.start - b.place.start || TONES.indexOf(a.tone) - TONES.indexOf(b.tone),
  );
  const all: Piece[] = [];
  let done = 0;
  for (const { place, tone } of ordered) {
    // An error at the very end has no text of its own, so it takes the last character.
    const start = place.start === place.end ? Math.max(0, place.start - 1) : place.start;
    if (start < done) continue;
    all.push({ text: text.slice(done, start), tone: null }, { text: text.slice(start, place.end), tone });
    done = place.end;
  }
  return [...all, { text: text.slice(done), tone: null }].filter((piece) => piece.text !== "");
}

import { keepPreviousData, QueryClient, useQuery, type UseQueryResult } from "@tanstack/react-query";
import { useCallback, useState } from "react";

import { call, type CommandName, type RequestOf, type ResponseOf } from "./backend";
import type { CommandError } from "./errors";
import type { Page, Range, Table } from "./generated";
import { awaited } from "./waiting";

/** Answers are keyed `[command, request]` and stay good until the catalog changes. */
export const queryClient = new QueryClient({
  defaultOptions: {
    queries: { staleTime: Infinity, gcTime: 5_000, retry: false, networkMode: "always", refetchOnWindowFocus: false },
    mutations: { networkMode: "always", gcTime: 0 },
  },
});

/** Asks again for what is on screen, which stays there meanwhile, and forgets the rest. */
export async function refreshAnswers(): Promise<void> {
  queryClient.removeQueries({ type: "inactive" });
  // A first fetch that is under way would otherwise be kept, though it may come from the old catalog.
  await queryClient.cancelQueries();
  await queryClient.invalidateQueries();
}

/** For what changes while the catalog does not. `every` is in milliseconds. */
function polling(every: number | undefined): { refetchInterval?: number; staleTime?: number } {
  return every === undefined ? {} : { refetchInterval: every, staleTime: 0 };
}

interface Question<Answer> {
  queryKey: unknown[];
  queryFn: () => Promise<Answer>;
}

function question<Name extends CommandName>(name: Name, request: RequestOf<Name>): Question<ResponseOf<Name>> {
  return { queryKey: [name, request], queryFn: () => awaited(call(name, request)) };
}

/** Asks what `useCommand` is about to. A failure is left for that to meet. */
export function askAhead<Name extends CommandName>(
  name: Name,
  request: RequestOf<Name>,
): Promise<ResponseOf<Name> | null> {
  return queryClient.query(question(name, request)).catch(() => null);
}

/** The answer to a command. When the request changes, the last answer stays until the next one arrives. */
export function useCommand<Name extends CommandName>(
  name: Name,
  request: RequestOf<Name>,
  options: { enabled?: boolean; every?: number } = {},
): UseQueryResult<ResponseOf<Name>, CommandError> {
  return useQuery<ResponseOf<Name>, CommandError>({
    ...question(name, request),
    placeholderData: keepPreviousData,
    enabled: options.enabled ?? true,
    ...polling(options.every),
  });
}

/** A long list, of which only the part around the visible rows is loaded. */
export interface Paged<Row, Response = unknown> {
  /** `undefined` until the first answer. */
  response: Response | undefined;
  total: number;
  /** The position of `rows[0]` in the whole list. */
  offset: number;
  rows: Row[];
  error: CommandError | null;
  /** The rows answer an earlier request. */
  outdated: boolean;
  /** Says which row is the first in view. */
  lookAt: (index: number) => void;
  retry: () => void;
  /** What was asked, for saving all of it. */
  table: Table | null;
}

const STEP = 100;

/** One range covers the screen and a margin either side, so the rows in view always come from one catalog. */
function rangeAround(index: number, step: number): Range {
  return { offset: Math.max(0, Math.floor(index / step) - 1) * step, limit: 4 * step };
}

/** Queries may hold anything that their authors typed, so they are written to no file. */
const UNSAVED = ["list_sessions", "list_past_queries"] as const;

/** Every other list that is shown can be saved as CSV, so a new one needs its place in `Table`. */
type PagedCommand = Table["command"] | (typeof UNSAVED)[number];
type RowOf<Response> = Response extends Page<infer Row> | { page: Page<infer Row> } ? Row : never;

function pageQuestion<Name extends PagedCommand>(
  name: Name,
  ranged: RequestOf<Name>,
  { offset }: Range,
): Question<{ offset: number; response: ResponseOf<Name> }> {
  return {
    queryKey: [name, ranged, "paged"],
    queryFn: async () => ({ offset, response: await awaited(call(name, ranged)) }),
  };
}

/** As `askAhead`, for the top of a list. */
export function pageAhead<Name extends PagedCommand>(
  name: Name,
  request: Omit<RequestOf<Name>, "range">,
): Promise<unknown> {
  const range = rangeAround(0, STEP);
  return queryClient.query(pageQuestion(name, { ...request, range } as RequestOf<Name>, range)).catch(() => null);
}

export function usePaged<Name extends PagedCommand>(
  name: Name,
  request: Omit<RequestOf<Name>, "range">,
  { every, step = STEP }: { every?: number; step?: number } = {},
): Paged<RowOf<ResponseOf<Name>>, ResponseOf<Name>> {
  const [range, setRange] = useState(() => rangeAround(0, step));
  const ranged = { ...request, range } as RequestOf<Name>;
  const query = useQuery<{ offset: number; response: ResponseOf<Name> }, CommandError>({
    ...pageQuestion(name, ranged, range),
    placeholderData: keepPreviousData,
    ...polling(every),
  });
  const lookAt = useCallback(
    (index: number) => {
      const wanted = rangeAround(index, step);
      setRange((current) => (current.offset === wanted.offset && current.limit >= wanted.limit ? current : wanted));
    },
    [step],
  );

  type Rows = Page<RowOf<ResponseOf<Name>>>;
  const response = query.data?.response as Rows | { page: Rows } | undefined;
  const page = response && "page" in response ? response.page : response;
  return {
    response: query.data?.response,
    total: page?.total ?? 0,
    offset: query.data?.offset ?? 0,
    rows: page?.rows ?? [],
    error: query.error,
    outdated: query.isPlaceholderData,
    lookAt,
    retry: () => void query.refetch(),
    table: UNSAVED.some((unsaved) => unsaved === name) ? null : ({ command: name, request: ranged } as Table),
  };
}

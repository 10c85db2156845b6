/** What has been entered. It outlives the screen, and is kept in memory alone, since the text may hold a secret. */
export interface Draft {
  text: string;
  /** `null` is PUBLIC, and `undefined` is nobody yet. */
  role: string | null | undefined;
  database: string | null;
  /** The question is about pg_dump, rather than the text. */
  dump: boolean;
}

export const BLANK: Draft = { text: "", role: undefined, database: null, dump: false };

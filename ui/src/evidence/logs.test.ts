import { expect, test } from "vitest";

import { looksLikeLog } from "./logs";

test("a dropped file is told from a snapshot by its name", () => {
  const logs = [
    "/a/postgresql-17-main.log.2.gz",
    "C:\\a\\postgresql-Mon.json",
    "postgresql.log.2031-05-06-07",
    "x.csv",
  ];
  expect(logs.filter(looksLikeLog)).toEqual(logs);
  expect(["/log/prod.grantree", "postgres.grantree.gz", "/log/monday.gz"].filter(looksLikeLog)).toEqual([]);
});

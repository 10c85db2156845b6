import { expect, test } from "vitest";

import { addressOf, blankForm, toRequest, withoutSsh } from "./draft";

const draft = { ...blankForm(true), password: "", passwordToken: null, ssh: "", sshKey: "" };

test("a typed password outranks a pasted one, and neither gets into the form", () => {
  expect(toRequest(draft).password).toEqual({ type: "unchanged" });
  expect(toRequest({ ...draft, passwordToken: "t" }).password).toEqual({ type: "pasted", token: "t" });
  expect(toRequest({ ...draft, password: "p", passwordToken: "t" })).toEqual({
    form: blankForm(true),
    password: { type: "typed", password: "p" },
  });
});

test("a password whose field is hidden is not sent", () => {
  expect(toRequest({ ...draft, passwordMode: "command", password: "p" }).password).toEqual({ type: "unchanged" });
});

test("an address leaves out the usual port, and keeps its parts apart", () => {
  const server = { ...draft.server, user: "ann", database: "app" };
  expect(addressOf({ ...server, host: "db", port: "5432" })).toBe("ann@db/app");
  expect(addressOf({ ...server, host: "::1", port: "6432" })).toBe("ann@[::1]:6432/app");
  expect(addressOf({ ...server, host: "/run/pg" })).toBe("ann@/run/pg · app");
});

test("the SSH fields travel among the other parameters, and come back as they were", () => {
  const server = { ...draft.server, other: "options='-c ssh=no'" };
  const ssh = { ssh: "ann@bastion:2222", sshKey: "C:\\keys\\ann's key" };
  expect(withoutSsh(toRequest({ ...draft, ...ssh, server }).form.server)).toEqual({ ...ssh, server });
  expect(withoutSsh({ ...server, other: "a=1 ssh=b c=2" })).toMatchObject({ ssh: "b", server: { other: "a=1 c=2" } });
});

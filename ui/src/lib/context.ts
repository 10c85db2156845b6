import { use, type Context } from "react";

/** Reads a context that has no meaning outside its provider. */
export function useProvided<Value>(context: Context<Value | null>): Value {
  const value = use(context);
  if (value === null) throw new Error("a component is outside the provider that it needs");
  return value;
}

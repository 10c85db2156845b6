// Answers each line of JSON-encoded SQL with a line saying what Materialize's parser makes of it.
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

// The package's own entry imports WebAssembly as a module, which not every Node.js allows.
const home = "node_modules/@materializeinc/sql-parser/";
const glue = await import(pathToFileURL(`${home}mz_sql_parser_wasm_bg.js`));
const { instance } = await WebAssembly.instantiate(readFileSync(`${home}mz_sql_parser_wasm_bg.wasm`), {
  "./mz_sql_parser_wasm_bg.js": glue,
});
glue.__wbg_set_wasm(instance.exports);
instance.exports.__wbindgen_start?.();

for await (const line of createInterface({ input: process.stdin })) {
  const { statements, error } = glue.parse(JSON.parse(line));
  console.log(JSON.stringify({ statements: statements.map(({ kind, sql }) => [kind, sql]), error: error?.message }));
}

import js from "@eslint/js";
import a11y from "eslint-plugin-jsx-a11y";
import hooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

const tests = ["src/**/*.test.{ts,tsx}"];

// A call that the types say is `void` may still return something, as `scrollTo` does in Chromium. Inside braces,
// `no-confusing-void-expression` refuses to return such a call, and the types refuse all else but a function.
const effect = "CallExpression[callee.name=/^use(Layout|Insertion)?Effect$/] > .arguments:first-child";
const ref = "JSXAttribute[name.name='ref'] > JSXExpressionContainer > ArrowFunctionExpression";

export default defineConfig(
  { ignores: ["dist", "src/api/generated.ts"] },
  js.configs.recommended,
  { files: tests, extends: [ts.configs.strict] },
  {
    files: ["src/**/*.{ts,tsx}"],
    ignores: tests,
    extends: [ts.configs.strictTypeChecked, hooks.configs.flat.recommended, a11y.flatConfigs.recommended],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
      // A dialog should start in its first field.
      "jsx-a11y/no-autofocus": "off",
      // A long text has to take the focus before the keyboard can scroll it.
      "jsx-a11y/no-noninteractive-tabindex": ["error", { roles: ["document"] }],
      // It concerns the React Compiler, which this build does not use.
      "react-hooks/incompatible-library": "off",
      "no-restricted-imports": [
        "error",
        { patterns: [{ group: ["@tauri-apps/*"], message: "Go through api/backend.ts." }] },
      ],
      "no-restricted-syntax": [
        "error",
        { selector: "JSXAttribute[name.name='dangerouslySetInnerHTML']", message: "Names from a server stay text." },
        {
          selector: `:matches(${effect}, ${ref}):not([body.type="BlockStatement"])`,
          message: "React calls whatever this returns. Write a function with braces, and return a clean-up or nothing.",
        },
        {
          selector: `:matches(${effect}, ${ref}) ReturnStatement > ChainExpression`,
          message: "React calls whatever this returns, and the linter cannot tell what a call with `?.` returns.",
        },
      ],
    },
  },
  { files: ["src/api/backend.ts"], rules: { "no-restricted-imports": "off" } },
);

import type { AppError, ErrorCode } from "./generated";

/** An `AppError` from Rust, as something that can be thrown. */
export class CommandError extends Error implements AppError {
  readonly code: ErrorCode;
  readonly help: string | null;
  readonly detail: string | null;

  constructor(error: AppError) {
    super(error.message);
    this.code = error.code;
    this.help = error.help;
    this.detail = error.detail;
  }
}

function isAppError(value: unknown): value is AppError {
  return typeof value === "object" && value !== null && "code" in value && "message" in value && "help" in value;
}

/** Whatever was thrown, in the one shape that the window shows. */
export function toAppError(thrown: unknown): CommandError {
  if (thrown instanceof CommandError) return thrown;
  if (isAppError(thrown)) return new CommandError(thrown);
  return new CommandError({
    code: "internal",
    message: "something went wrong inside Grantree",
    help: "Try again. If it keeps happening, report it with the details.",
    detail: thrown instanceof Error ? thrown.message : String(thrown),
  });
}

import type { CloudStatus } from "../api/generated";
import { useCommand } from "../api/queries";

/** `null` unless the connection reads from Materialize Cloud. */
export function useCloud(): CloudStatus | null {
  return useCommand("cloud_status", null).data ?? null;
}

import type { Capabilities } from "../api/generated";
import { useSession } from "./session";

/** What the server has at all. Screens ask this, and never the engine's name. */
export function useCapabilities(): Capabilities {
  return useSession().info.capabilities;
}

import { Download } from "lucide-react";
import type { ReactNode } from "react";

import { call } from "../api/backend";
import type { GraphRequest } from "../api/generated";
import { IconButton } from "../components/Button";
import { saveFile } from "./saving";

export function SaveGraphButton({ graph }: { graph: GraphRequest }): ReactNode {
  const write = (path: string): Promise<string> => call("export_graph", { graph, path }).then(() => "the graph");
  const save = (): void => void saveFile(graph.around === null ? "Roles" : `Around ${graph.around}`, "svg", write);
  return <IconButton small label="Save the graph as SVG…" icon={Download} onClick={save} />;
}

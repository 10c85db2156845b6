import { Download, FileCode, Image } from "lucide-react";
import type { ReactNode } from "react";

import { call } from "../api/backend";
import type { GraphRequest } from "../api/generated";
import { IconButton } from "../components/Button";
import { DropdownMenu } from "../components/Menu";
import { saveFile } from "./saving";

/** The format follows the file's extension. */
export function SaveGraphButton({ graph }: { graph: GraphRequest }): ReactNode {
  const write = (path: string): Promise<string> => call("export_graph", { graph, path }).then(() => "the graph");
  const title = graph.around === null ? "Roles" : `Around ${graph.around}`;
  return (
    <DropdownMenu
      items={[
        { label: "As SVG…", icon: Image, run: () => void saveFile(title, "svg", write) },
        { label: "As Graphviz DOT…", icon: FileCode, run: () => void saveFile(title, "dot", write) },
      ]}
    >
      <IconButton small label="Save the graph" icon={Download} />
    </DropdownMenu>
  );
}

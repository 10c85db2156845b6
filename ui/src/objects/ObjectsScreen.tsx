import { MousePointerClick } from "lucide-react";
import type { ReactNode } from "react";

import { useCommand } from "../api/queries";
import type { ObjectName } from "../api/generated";
import { Split } from "../components/Split";
import { EmptyState, ErrorState, LoadingState } from "../components/States";
import { useNavigation } from "../navigation/navigation";
import { ObjectPane } from "./ObjectPane";
import { ObjectTree } from "./ObjectTree";

function Selected({ object }: { object: ObjectName }): ReactNode {
  const { data, error, refetch } = useCommand("object_detail", { object });
  if (error) return <ErrorState error={error} retry={() => void refetch()} />;
  return data ? <ObjectPane detail={data} /> : <LoadingState />;
}

export function ObjectsScreen(): ReactNode {
  const { object } = useNavigation().place;
  const nothing = (
    <EmptyState icon={MousePointerClick} title="Select an object">
      See who has access to it and why, or ask whether a role can use it.
    </EmptyState>
  );
  return (
    <Split
      id="objects"
      secondShare={68}
      least={[240, 440]}
      first={<ObjectTree />}
      second={object ? <Selected object={object} /> : nothing}
    />
  );
}

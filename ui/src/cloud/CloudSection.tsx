import type { ReactNode } from "react";
import { useFormContext } from "react-hook-form";

import { Checkbox } from "../components/Fields";
import type { Draft } from "../connections/draft";
import { Fold } from "../connections/MoreSections";

export function CloudSection(): ReactNode {
  const { register, watch } = useFormContext<Draft>();
  const fact = watch("cloud") ? "Reads people and admins from Materialize Cloud" : "Materialize Cloud is not asked";
  return (
    <Fold title="Cloud" facts={[fact]}>
      <div className="field">
        <Checkbox label="Read people and admins from Materialize Cloud" {...register("cloud")} />
        <p className="field-hint">
          Uses this connection’s app password, and changes nothing there. Without it, who is a superuser is unknown.
        </p>
      </div>
    </Fold>
  );
}

import type { ResponseOf } from "../api/backend";
import type { ListMatrix, MatrixRow } from "../api/generated";
import { usePaged, type Paged } from "../api/queries";

/** Less than a row's height. */
const PIXELS_PER_ROW = 25;

/** Its rows are large, so it is loaded by steps of only a screen and a little more. */
export function useMatrix(scope: ListMatrix["scope"]): Paged<MatrixRow, ResponseOf<"list_matrix">> {
  return usePaged("list_matrix", { scope }, { step: Math.ceil(window.innerHeight / PIXELS_PER_ROW) });
}

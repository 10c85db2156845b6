import "./objects.css";

import {
  Box,
  Cable,
  Code,
  Cpu,
  KeyRound,
  LogIn,
  LogOut,
  Plug,
  Settings,
  ShieldHalf,
  Columns2,
  Database,
  Eye,
  Folder,
  Hash,
  HardDrive,
  Layers,
  Server,
  Shapes,
  Sigma,
  SlidersHorizontal,
  SquareFunction,
  Table,
  type LucideIcon,
} from "lucide-react";
import type { ReactNode } from "react";

import type { ObjectKind } from "../api/generated";
import { useKindLabel } from "../session/session";

const ICONS: Partial<Record<ObjectKind, LucideIcon>> = {
  database: Database,
  schema: Folder,
  table: Table,
  "partitioned-table": Table,
  "foreign-table": Table,
  view: Eye,
  "materialized-view": Layers,
  column: Columns2,
  sequence: Hash,
  function: SquareFunction,
  procedure: SquareFunction,
  aggregate: Sigma,
  type: Shapes,
  domain: Shapes,
  language: Code,
  "foreign-data-wrapper": Cable,
  "foreign-server": Server,
  tablespace: HardDrive,
  parameter: SlidersHorizontal,
  source: LogIn,
  sink: LogOut,
  connection: Plug,
  secret: KeyRound,
  cluster: Cpu,
  "network-policy": ShieldHalf,
  system: Settings,
};

export function KindIcon({ kind }: { kind: ObjectKind }): ReactNode {
  const Icon = ICONS[kind] ?? Box;
  return <Icon className="kind-icon" role="img" aria-label={useKindLabel()(kind)} />;
}

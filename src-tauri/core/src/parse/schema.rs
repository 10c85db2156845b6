//! CREATE, ALTER, DROP and COMMENT.

use pg_query::NodeEnum as N;
use pg_query::protobuf::{
    AlterTableCmd, AlterTableType, ColumnDef, ConstrType, Constraint, CreateFunctionStmt, CreateStmt, CreateTrigStmt,
    DropStmt, FunctionParameterMode, IntoClause, Node, ObjectType, RangeVar, RenameStmt, SelectStmt, TypeName,
};

use super::expression::{text_of, truth_of, type_spelling};
use super::privileges::{role_name, role_names};
use super::utility::{flag, option, set_value};
use super::{
    Command, Creation, Kind, Language, Lowering, NewPolicy, NewTrigger, Parameter, ParameterMode, Part, Reference,
    Returns, RoutineSource, all, each, inner, strings,
};
use crate::catalog::outline::{Name, Query, Term};
use crate::catalog::{Definitions, KeyAction, ObjectKind, Policy, Privilege, RoutineDefinition, Setting, Trigger};

const SERIALS: [&str; 6] = ["smallserial", "serial", "bigserial", "serial2", "serial4", "serial8"];

pub(super) fn kind_of(kind: ObjectType) -> Option<Kind> {
    Some(Kind::Object(match kind {
        ObjectType::ObjectIndex => return Some(Kind::Index),
        ObjectType::ObjectTable => ObjectKind::Table,
        ObjectType::ObjectView => ObjectKind::View,
        ObjectType::ObjectMatview => ObjectKind::MaterializedView,
        ObjectType::ObjectForeignTable => ObjectKind::ForeignTable,
        ObjectType::ObjectSequence => ObjectKind::Sequence,
        ObjectType::ObjectFunction | ObjectType::ObjectRoutine => ObjectKind::Function,
        ObjectType::ObjectProcedure => ObjectKind::Procedure,
        ObjectType::ObjectAggregate => ObjectKind::Aggregate,
        ObjectType::ObjectType => ObjectKind::Type,
        ObjectType::ObjectDomain => ObjectKind::Domain,
        ObjectType::ObjectSchema => ObjectKind::Schema,
        ObjectType::ObjectDatabase => ObjectKind::Database,
        ObjectType::ObjectLanguage => ObjectKind::Language,
        ObjectType::ObjectFdw => ObjectKind::ForeignDataWrapper,
        ObjectType::ObjectForeignServer => ObjectKind::ForeignServer,
        ObjectType::ObjectTablespace => ObjectKind::Tablespace,
        _ => return None,
    }))
}

/// Those that are named by their table, and belong to its owner.
fn is_part_of_table(kind: ObjectType) -> bool {
    use ObjectType::{ObjectColumn, ObjectPolicy, ObjectRule, ObjectTabconstraint, ObjectTrigger};
    matches!(kind, ObjectColumn | ObjectTabconstraint | ObjectTrigger | ObjectPolicy | ObjectRule)
}

fn create(kind: ObjectKind, name: Name, parts: Vec<Part>) -> Creation {
    Creation { kind, name, temporary: false, if_not_exists: false, or_replace: false, may_exist: false, parts }
}

fn alter(object: Reference, parts: Vec<Part>) -> Command {
    Command::Alter { object, if_exists: false, parts }
}

impl Lowering<'_> {
    pub(super) fn schema_change(&mut self, node: &N) -> Option<Command> {
        if let Some(creation) = self.creation(node) {
            return Some(Command::Create(Box::new(creation)));
        }
        let table = |this: &Self, table: &Option<RangeVar>| this.relation(table.as_ref(), ObjectKind::Table);
        let of_type = |this: &Self, name: &[Node]| Reference {
            kind: Kind::Object(ObjectKind::Type),
            name: this.sought(strings(name)),
            arguments: None,
        };
        Some(match node {
            N::AlterTableStmt(it) => Command::Alter {
                object: Reference { kind: kind_of(it.objtype())?, ..table(self, &it.relation) },
                if_exists: it.missing_ok,
                parts: all!(&it.cmds, AlterTableCmd).flat_map(|command| self.alteration(command)).collect(),
            },
            N::IndexStmt(it) => {
                let columns = all!(&it.index_params, IndexElem).map(|element| element.name.clone()).collect();
                let terms = self.terms(each(&it.index_params).chain(inner(it.where_clause.as_deref())));
                let index = Part::Index { name: it.idxname.clone(), primary: false, columns, terms };
                alter(table(self, &it.relation), [index].into_iter().chain(tablespace(&it.table_space)).collect())
            }
            N::CreateTrigStmt(it) => alter(table(self, &it.relation), vec![self.trigger(it)]),
            N::CreatePolicyStmt(it) => {
                let mut clause =
                    |node: &Option<Box<Node>>| inner(node.as_deref()).map(|it| (self.terms([it]), truth_of(it)));
                let policy = NewPolicy {
                    name: it.policy_name.clone(),
                    commands: Privilege::from_name(&it.cmd_name.to_uppercase())
                        .map_or(Policy::EVERY_COMMAND, Into::into),
                    permissive: it.permissive,
                    roles: role_names(&it.roles),
                    clauses: [clause(&it.qual), clause(&it.with_check)],
                };
                alter(table(self, &it.table), vec![Part::Policy(Box::new(policy))])
            }
            N::AlterPolicyStmt(it) => {
                let terms = self.terms([&it.qual, &it.with_check].into_iter().filter_map(|it| inner(it.as_deref())));
                alter(table(self, &it.table), vec![Part::Names(terms), Part::Unfollowed])
            }
            N::AlterSeqStmt(it) => Command::Alter {
                object: self.relation(it.sequence.as_ref(), ObjectKind::Sequence),
                if_exists: it.missing_ok,
                parts: self.owned_by(&it.options),
            },
            N::AlterEnumStmt(it) => alter(of_type(self, &it.type_name), Vec::new()),
            N::AlterDomainStmt(it) => alter(of_type(self, &it.type_name), vec![Part::Unfollowed]),
            N::AlterFunctionStmt(it) => {
                let routine = self.reference(it.objtype(), &N::ObjectWithArgs(it.func.clone()?))?;
                alter(routine, routine_options(&it.actions).0)
            }
            N::CommentStmt(it) => alter(self.reference(it.objtype(), inner(it.object.as_deref())?)?, Vec::new()),
            N::AlterOwnerStmt(it) => {
                let object = self.subject_of(it.object_type(), &it.relation, &it.object)?;
                alter(object, vec![Part::Owner(role_name(it.newowner.as_ref()?))])
            }
            N::AlterObjectSchemaStmt(it) => Command::Alter {
                object: self.subject_of(it.object_type(), &it.relation, &it.object)?,
                if_exists: it.missing_ok,
                parts: vec![Part::SetSchema(it.newschema.clone())],
            },
            N::RenameStmt(it) => self.rename(it)?,
            N::DropStmt(it) => self.drop(it)?,
            N::CreateExtensionStmt(it) => {
                Command::CreateExtension { name: it.extname.clone(), if_not_exists: it.if_not_exists }
            }
            _ => return None,
        })
    }

    fn creation(&mut self, node: &N) -> Option<Creation> {
        Some(match node {
            N::CreateStmt(it) => self.create_table(it),
            N::CreateTableAsStmt(it) => {
                let is_view = it.objtype() == ObjectType::ObjectMatview;
                let kind = if is_view { ObjectKind::MaterializedView } else { ObjectKind::Table };
                let query = self.query(inner(it.query.as_deref())?);
                Creation { if_not_exists: it.if_not_exists, ..self.filled(kind, it.into.as_deref()?, query) }
            }
            N::ViewStmt(it) => {
                let query = Box::new(self.query(inner(it.query.as_deref())?));
                let mut parts = vec![Part::Query { query, columns: strings(&it.aliases), runs: false }];
                parts.extend(flag(&it.options, "security_invoker").map(Part::SecurityInvoker));
                Creation { or_replace: it.replace, ..self.new_relation(ObjectKind::View, it.view.as_ref(), parts) }
            }
            N::CreateSeqStmt(it) => {
                let sequence =
                    self.new_relation(ObjectKind::Sequence, it.sequence.as_ref(), self.owned_by(&it.options));
                Creation { if_not_exists: it.if_not_exists, ..sequence }
            }
            N::CreateSchemaStmt(it) if it.schema_elts.is_empty() => {
                let name = if it.schemaname.is_empty() { &it.authrole.as_ref()?.rolename } else { &it.schemaname };
                let parts = it.authrole.iter().map(role_name).map(Part::Owner).collect();
                let schema = create(ObjectKind::Schema, self.sought(vec![name.clone()]), parts);
                Some(Creation { if_not_exists: it.if_not_exists, ..schema }).filter(|_| !name.is_empty())?
            }
            N::CreateEnumStmt(it) => create(ObjectKind::Type, self.sought(strings(&it.type_name)), Vec::new()),
            N::CompositeTypeStmt(it) => {
                let types =
                    all!(&it.coldeflist, ColumnDef).filter_map(|column| self.used_type(column.type_name.as_ref()));
                self.new_relation(ObjectKind::Type, it.typevar.as_ref(), types.collect())
            }
            N::CreateDomainStmt(it) => {
                let mut terms =
                    self.terms(all!(&it.constraints, Constraint).filter_map(|it| inner(it.raw_expr.as_deref())));
                terms.retain(|term| !matches!(term, Term::Column(_)));
                let check = Part::Expression { default_of: None, terms };
                let parts = self.used_type(it.type_name.as_ref()).into_iter().chain([check]).collect();
                create(ObjectKind::Domain, self.sought(strings(&it.domainname)), parts)
            }
            N::CreateFunctionStmt(it) => self.create_routine(it),
            _ => return None,
        })
    }

    fn new_relation(&self, kind: ObjectKind, table: Option<&RangeVar>, parts: Vec<Part>) -> Creation {
        let temporary = table.is_some_and(|table| table.relpersistence == "t");
        Creation { temporary, ..create(kind, self.relation(table, kind).name, parts) }
    }

    fn filled(&self, kind: ObjectKind, into: &IntoClause, query: Query) -> Creation {
        let query = Part::Query { query: Box::new(query), columns: strings(&into.col_names), runs: !into.skip_data };
        self.new_relation(
            kind,
            into.rel.as_ref(),
            [query].into_iter().chain(tablespace(&into.table_space_name)).collect(),
        )
    }

    pub(super) fn select_into(&mut self, select: &SelectStmt) -> Command {
        let query = self.select(select);
        let creation = select.into_clause.as_deref().map(|into| self.filled(ObjectKind::Table, into, query));
        creation.map_or(Command::Other, |creation| Command::Create(Box::new(creation)))
    }

    fn create_table(&mut self, table: &CreateStmt) -> Creation {
        let mut parts: Vec<Part> =
            all!(&table.inh_relations, RangeVar).map(|it| Part::Parent(self.table(it).name)).collect();
        for element in each(&table.table_elts) {
            parts.extend(self.element(element));
        }
        parts.extend(tablespace(&table.tablespacename));
        parts.extend(table.of_typename.iter().map(|_| Part::Unsupported));
        // A key may name the table's own primary key, wherever that is written.
        parts.sort_by_key(|part| match part {
            Part::Parent(_) | Part::Like(..) | Part::Column { .. } => 0,
            Part::Key { .. } => 2,
            _ => 1,
        });
        let kind = if table.partspec.is_some() { ObjectKind::PartitionedTable } else { ObjectKind::Table };
        Creation { if_not_exists: table.if_not_exists, ..self.new_relation(kind, table.relation.as_ref(), parts) }
    }

    fn element(&mut self, element: &N) -> Vec<Part> {
        match element {
            N::ColumnDef(column) => self.new_column(column),
            N::Constraint(constraint) => self.constraint(constraint, None).into_iter().collect(),
            N::TableLikeClause(like) => {
                let source =
                    Part::Like(self.relation(like.relation.as_ref(), ObjectKind::Table).name, like.options != 0);
                vec![source]
            }
            _ => vec![Part::Unsupported],
        }
    }

    fn new_column(&mut self, column: &ColumnDef) -> Vec<Part> {
        let is_serial = column.type_name.as_ref().is_some_and(|name| SERIALS.contains(&type_spelling(name).as_str()));
        let constraints = || all!(&column.constraints, Constraint);
        let is_identity = constraints().any(|it| it.contype() == ConstrType::ConstrIdentity);
        // A partition's list only adds constraints to the columns that it inherits.
        let added =
            column.type_name.as_ref().map(|_| Part::Column { name: column.colname.clone(), is_serial, is_identity });
        let mut parts: Vec<Part> = added.into_iter().collect();
        parts.extend(self.used_type(column.type_name.as_ref()).filter(|_| !is_serial));
        parts.extend(constraints().filter_map(|constraint| self.constraint(constraint, Some(&column.colname))));
        parts
    }

    fn used_type(&self, name: Option<&TypeName>) -> Option<Part> {
        self.type_name(name?).map(Part::Type)
    }

    fn constraint(&mut self, constraint: &Constraint, column: Option<&String>) -> Option<Part> {
        let columns = |listed: &[Node]| strings(listed).into_iter().chain(column.cloned()).collect();
        Some(match constraint.contype() {
            ConstrType::ConstrDefault => {
                Part::Expression { default_of: column.cloned(), terms: self.terms_of(&constraint.raw_expr) }
            }
            ConstrType::ConstrCheck | ConstrType::ConstrGenerated => {
                Part::Expression { default_of: None, terms: self.terms_of(&constraint.raw_expr) }
            }
            ConstrType::ConstrPrimary | ConstrType::ConstrUnique | ConstrType::ConstrExclusion
                if constraint.indexname.is_empty() =>
            {
                let primary = constraint.contype() == ConstrType::ConstrPrimary;
                let terms = self.terms(each(&constraint.exclusions).chain(inner(constraint.where_clause.as_deref())));
                Part::Index { name: constraint.conname.clone(), primary, columns: columns(&constraint.keys), terms }
            }
            ConstrType::ConstrForeign => Part::Key {
                columns: columns(&constraint.fk_attrs),
                table: self.relation(constraint.pktable.as_ref(), ObjectKind::Table).name,
                referenced: strings(&constraint.pk_attrs),
                on_update: KeyAction::from_letter(&constraint.fk_upd_action),
                on_delete: KeyAction::from_letter(&constraint.fk_del_action),
                validates: !constraint.skip_validation,
            },
            _ => return None,
        })
    }

    fn alteration(&mut self, command: &AlterTableCmd) -> Vec<Part> {
        use AlterTableType as T;
        let security = |enabled, forced| vec![Part::RowSecurity { enabled, forced }];
        match (command.subtype(), inner(command.def.as_deref())) {
            (T::AtAddColumn | T::AtAddConstraint, Some(element)) => self.element(element),
            (T::AtColumnDefault, value) => {
                vec![Part::Expression { default_of: Some(command.name.clone()), terms: self.terms(value) }]
            }
            (T::AtAlterColumnType, Some(N::ColumnDef(column))) => {
                let using = Part::Names(self.terms_of(&column.raw_default));
                self.used_type(column.type_name.as_ref()).into_iter().chain([using]).collect()
            }
            (T::AtSetExpression, value) => vec![Part::Expression { default_of: None, terms: self.terms(value) }],
            (T::AtAddIdentity, _) => {
                vec![Part::Column { name: command.name.clone(), is_serial: false, is_identity: true }]
            }
            (T::AtDropColumn, _) => vec![Part::DropColumn(command.name.clone())],
            (T::AtDropConstraint, _) => vec![Part::DropConstraint(command.name.clone())],
            (T::AtChangeOwner, _) => command.newowner.iter().map(role_name).map(Part::Owner).collect(),
            (T::AtSetTableSpace, _) => tablespace(&command.name).into_iter().collect(),
            (T::AtEnableRowSecurity, _) => security(Some(true), None),
            (T::AtDisableRowSecurity, _) => security(Some(false), None),
            (T::AtForceRowSecurity, _) => security(None, Some(true)),
            (T::AtNoForceRowSecurity, _) => security(None, Some(false)),
            (T::AtEnableTrigAll | T::AtDisableTrigAll, _) => vec![Part::AllTriggers, Part::Unfollowed],
            (T::AtAddInherit, Some(N::RangeVar(parent))) => {
                vec![Part::AlsoOwns(self.table(parent).name), Part::Unfollowed]
            }
            (T::AtAttachPartition, Some(N::PartitionCmd(it))) => {
                vec![Part::AlsoOwns(self.relation(it.name.as_ref(), ObjectKind::Table).name), Part::Unfollowed]
            }
            (T::AtDetachPartition, Some(N::PartitionCmd(it))) => {
                let partition = self.relation(it.name.as_ref(), ObjectKind::Table).name;
                vec![Part::Names(vec![Term::Relation(partition)]), Part::Unfollowed]
            }
            (T::AtSetRelOptions, Some(N::List(options))) => {
                flag(&options.items, "security_invoker").map(Part::SecurityInvoker).into_iter().collect()
            }
            (T::AtAddOf | T::AtGenericOptions | T::AtAlterColumnGenericOptions, _) => vec![Part::Unsupported],
            (T::AtSetNotNull | T::AtDropNotNull | T::AtSetStatistics | T::AtSetStorage | T::AtSetCompression, _)
            | (T::AtSetOptions | T::AtResetOptions | T::AtValidateConstraint | T::AtClusterOn | T::AtDropCluster, _)
            | (T::AtSetLogged | T::AtSetUnLogged | T::AtSetAccessMethod | T::AtSetIdentity | T::AtDropIdentity, _) => {
                Vec::new()
            }
            _ => vec![Part::Unfollowed],
        }
    }

    fn owned_by(&self, options: &[Node]) -> Vec<Part> {
        let Some(Some(N::List(column))) = option(options, "owned_by") else { return Vec::new() };
        let table = self.sought(strings(&column.items)).parent();
        (!table.parts.is_empty()).then_some(Part::AlsoOwns(table)).into_iter().collect()
    }

    fn trigger(&mut self, trigger: &CreateTrigStmt) -> Part {
        let (events, timing, _) = Trigger::kind(trigger.events | trigger.timing);
        let condition = inner(trigger.when_clause.as_deref()).map(|condition| self.terms([condition]));
        let calls = |terms: Vec<_>| terms.into_iter().filter(|it| matches!(it, Term::Call(_)));
        Part::Trigger(Box::new(NewTrigger {
            name: trigger.trigname.clone(),
            routine: self.sought(strings(&trigger.funcname)),
            events,
            timing,
            each_row: trigger.row,
            columns: strings(&trigger.columns),
            condition: condition.map(|terms| calls(terms).collect()),
            transitions: all!(&trigger.transition_rels, TriggerTransition).map(|it| it.name.clone()).collect(),
        }))
    }

    fn create_routine(&mut self, routine: &CreateFunctionStmt) -> Creation {
        use FunctionParameterMode as Mode;
        let (mut parts, settings) = routine_options(&routine.options);
        let (mut parameters, mut arguments, mut arity) = (Vec::new(), Vec::new(), (0, Some(0)));
        for parameter in all!(&routine.parameters, FunctionParameter) {
            let spelling = parameter.arg_type.as_ref().map(type_spelling).unwrap_or_default();
            let mode = match parameter.mode() {
                Mode::FuncParamOut | Mode::FuncParamTable => ParameterMode::Out,
                Mode::FuncParamInout => ParameterMode::InOut,
                _ => ParameterMode::In,
            };
            if mode != ParameterMode::Out || routine.is_procedure {
                let most = arity.1.filter(|_| parameter.mode() != Mode::FuncParamVariadic).map(|most| most + 1);
                arity = (arity.0 + u16::from(parameter.defexpr.is_none()), most);
            }
            parameters.push(Parameter { name: parameter.name.clone(), mode, is_cursor: spelling == "refcursor" });
            arguments.extend((mode != ParameterMode::Out).then_some(spelling));
            parts.extend(self.used_type(parameter.arg_type.as_ref()));
        }
        parts.extend(self.used_type(routine.return_type.as_ref()));
        let name = self.sought(strings(&routine.funcname));
        let language = option(&routine.options, "language").flatten().and_then(text_of).unwrap_or("sql").to_lowercase();
        let returns = match &routine.return_type {
            _ if routine.is_procedure => Returns::Procedure,
            Some(returned) => Returns::named(&type_spelling(returned), returned.setof),
            None => Returns::Value,
        };
        let text = match option(&routine.options, "as") {
            Some(Some(N::List(texts))) => strings(&texts.items).concat(),
            _ => String::new(),
        };
        let source =
            RoutineSource { name: name.last().into(), language: Language::named(&language), text, parameters, returns };
        let is_bound = routine.sql_body.is_some();
        let steps = match routine.sql_body.as_deref() {
            Some(body) => source.steps_of(body),
            None => source.steps(),
        };
        let definition = RoutineDefinition {
            body: steps.into(),
            is_trigger: returns == Returns::Trigger,
            arity,
            settings,
            parts: Vec::new(),
        };
        parts.insert(0, Part::Routine { language, arguments, definition, is_bound });
        let kind = if routine.is_procedure { ObjectKind::Procedure } else { ObjectKind::Function };
        Creation { or_replace: routine.replace, ..create(kind, name, parts) }
    }

    /// For a part of a table, such as a column, it is the table.
    pub(super) fn reference(&self, kind: ObjectType, object: &N) -> Option<Reference> {
        let (name, arguments) = match object {
            N::RangeVar(table) => (self.table(table).name, None),
            N::String(name) => (self.sought(vec![name.sval.clone()]), None),
            N::List(parts) => (self.sought(strings(&parts.items)), None),
            N::TypeName(name) => (self.name(&name.names, name.location), None),
            N::ObjectWithArgs(it) => {
                let arguments =
                    (!it.args_unspecified).then(|| all!(&it.objargs, TypeName).map(type_spelling).collect());
                (self.sought(strings(&it.objname)), arguments)
            }
            _ => return None,
        };
        Some(match is_part_of_table(kind) {
            true => Reference { kind: Kind::Object(ObjectKind::Table), name: name.parent(), arguments },
            false => Reference { kind: kind_of(kind)?, name, arguments },
        })
    }

    fn subject_of(&self, kind: ObjectType, table: &Option<RangeVar>, object: &Option<Box<Node>>) -> Option<Reference> {
        match table {
            Some(_) if is_part_of_table(kind) => Some(self.relation(table.as_ref(), ObjectKind::Table)),
            Some(_) => Some(Reference { kind: kind_of(kind)?, ..self.relation(table.as_ref(), ObjectKind::Table) }),
            None => self.reference(kind, inner(object.as_deref())?),
        }
    }

    fn rename(&self, rename: &RenameStmt) -> Option<Command> {
        let (kind, new) = (rename.rename_type(), rename.newname.clone());
        let object = match kind {
            ObjectType::ObjectSchema => {
                self.reference(kind, &N::String(pg_query::protobuf::String { sval: rename.subname.clone() }))?
            }
            _ => self.subject_of(kind, &rename.relation, &rename.object)?,
        };
        let parts = match kind {
            ObjectType::ObjectColumn => vec![Part::RenameColumn(rename.subname.clone(), new)],
            ObjectType::ObjectTabconstraint => Vec::new(),
            _ if is_part_of_table(kind) => vec![Part::Unfollowed],
            _ => vec![Part::Rename(new)],
        };
        Some(Command::Alter { object, if_exists: rename.missing_ok, parts })
    }

    fn drop(&self, drop: &DropStmt) -> Option<Command> {
        let (kind, if_exists) = (drop.remove_type(), drop.missing_ok);
        let mut objects: Vec<Reference> =
            each(&drop.objects).map(|it| self.reference(kind, it)).collect::<Option<_>>()?;
        let name = || all!(&drop.objects, List).next().and_then(|parts| strings(&parts.items).pop());
        let part = match kind {
            ObjectType::ObjectPolicy => Part::DropPolicy { name: name()?, if_exists },
            ObjectType::ObjectTrigger => Part::DropTrigger { name: name()? },
            ObjectType::ObjectRule => return None,
            _ => return Some(Command::Drop { objects, if_exists }),
        };
        Some(Command::Alter { object: objects.pop()?, if_exists, parts: vec![part] })
    }
}

fn tablespace(name: &str) -> Option<Part> {
    (!name.is_empty()).then(|| Part::Tablespace(name.to_owned()))
}

/// Also returns the settings other than `search_path` that bear on what its body needs.
fn routine_options(options: &[Node]) -> (Vec<Part>, Vec<Setting>) {
    let mut parts: Vec<Part> = flag(options, "security").map(Part::SecurityDefiner).into_iter().collect();
    let mut settings = Vec::new();
    for option in all!(options, DefElem) {
        let Some(N::VariableSetStmt(set)) = inner(option.arg.as_deref()) else { continue };
        match set_value(set) {
            path if set.name == "search_path" => parts.push(Part::SearchPath(path)),
            Some(value) if Definitions::SETTINGS.contains(&set.name.as_str()) => {
                settings.push(Setting { database: None, name: set.name.clone(), value });
            }
            _ => {}
        }
    }
    parts.extend(flag(options, "leakproof").filter(|&on| on).map(|_| Part::Unsupported));
    (parts, settings)
}

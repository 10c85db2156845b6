//! The names in an expression.

use pg_query::NodeEnum as N;
use pg_query::protobuf::{
    AConst, BoolExprType, ColumnRef, FuncCall, JsonAggConstructor, JsonBehavior, JsonKeyValue, JsonValueExpr, Node,
    SqlValueFunctionOp, SubLinkType, TypeName, WindowDef, a_const,
};

use super::{Lowering, all, each, inner, strings};
use crate::catalog::outline::{Call, Chance, Name, Subject, Term, Unreadable};

/// The functions by which code tells one caller from another.
const ABOUT_THE_CALLER: [&str; 2] = ["pg_has_role", "row_security_active"];
/// The names that the parser gives the standard's types, and those that the server prints.
const SPELLINGS: [(&str, &str); 14] = [
    ("int2", "smallint"),
    ("int4", "integer"),
    ("int8", "bigint"),
    ("float4", "real"),
    ("float8", "double precision"),
    ("bool", "boolean"),
    ("varchar", "character varying"),
    ("bpchar", "character"),
    ("varbit", "bit varying"),
    ("timestamp", "timestamp without time zone"),
    ("timestamptz", "timestamp with time zone"),
    ("time", "time without time zone"),
    ("timetz", "time with time zone"),
    ("char", "\"char\""),
];

/// What is left to look at. A long chain of operators is as deep as it is long, so there is no recursion.
struct Pending<'n>(Vec<(&'n N, Chance)>);

impl<'n> Pending<'n> {
    fn one(&mut self, node: &'n Option<Box<Node>>, chance: Chance) {
        self.0.extend(inner(node.as_deref()).map(|node| (node, chance)));
    }

    fn list(&mut self, nodes: &'n [Node], chance: Chance) {
        self.0.extend(each(nodes).rev().map(|node| (node, chance)));
    }

    fn window(&mut self, window: &'n WindowDef, chance: Chance) {
        [&window.partition_clause, &window.order_clause].into_iter().for_each(|list| self.list(list, chance));
        [&window.start_offset, &window.end_offset].into_iter().for_each(|node| self.one(node, chance));
    }

    fn json(&mut self, value: Option<&'n JsonValueExpr>, chance: Chance) {
        value.into_iter().for_each(|value| self.one(&value.raw_expr, chance));
    }

    fn json_pair(&mut self, pair: Option<&'n JsonKeyValue>, chance: Chance) {
        if let Some(pair) = pair {
            self.one(&pair.key, chance);
            self.json(pair.value.as_deref(), chance);
        }
    }

    fn json_aggregate(&mut self, aggregate: Option<&'n JsonAggConstructor>, chance: Chance) {
        if let Some(aggregate) = aggregate {
            self.one(&aggregate.agg_filter, chance);
            self.list(&aggregate.agg_order, chance);
            aggregate.over.iter().for_each(|window| self.window(window, chance));
        }
    }

    fn json_fallbacks(&mut self, behaviours: [&'n Option<Box<JsonBehavior>>; 2], chance: Chance) {
        behaviours.into_iter().flatten().for_each(|one| self.one(&one.expr, chance.max(Chance::MayNotRun)));
    }

    /// Adds the operands of `node`. False if it is of an unknown type.
    fn operands(&mut self, node: &'n N, chance: Chance) -> bool {
        let lazily = |is_folded: bool| chance.max(if is_folded { Chance::MayBeDropped } else { Chance::MayNotRun });
        match node {
            N::AConst(_) | N::ParamRef(_) | N::SetToDefault(_) | N::CurrentOfExpr(_) | N::MergeSupportFunc(_) => {}
            N::String(_) | N::AStar(_) | N::Integer(_) | N::ColumnRef(_) | N::SqlvalueFunction(_) => {}
            N::List(list) => self.list(&list.items, chance),
            N::AExpr(it) => [&it.rexpr, &it.lexpr].into_iter().for_each(|node| self.one(node, chance)),
            N::BoolExpr(it) if each(&it.args).any(is_constant) => self.list(&it.args, lazily(true)),
            N::BoolExpr(it) if it.boolop() == BoolExprType::OrExpr => self.list(&it.args, lazily(false)),
            N::BoolExpr(it) => self.list(&it.args, chance),
            N::CaseExpr(it) => {
                let on_constant = |when: &Option<Box<Node>>| inner(when.as_deref()).is_some_and(is_constant);
                let is_folded = match &it.arg {
                    None => all!(&it.args, CaseWhen).any(|when| on_constant(&when.expr)),
                    subject => on_constant(subject),
                };
                self.one(&it.defresult, lazily(is_folded));
                self.list(&it.args, lazily(is_folded));
                self.one(&it.arg, chance);
            }
            N::CaseWhen(it) => [&it.result, &it.expr].into_iter().for_each(|node| self.one(node, chance)),
            N::CoalesceExpr(it) => {
                for (position, operand) in each(&it.args).enumerate() {
                    let follows_constant = || each(&it.args).take(position).any(is_constant);
                    self.0.push((operand, if position == 0 { chance } else { lazily(follows_constant()) }));
                }
            }
            N::FuncCall(it) => {
                [&it.agg_order, &it.args].into_iter().for_each(|list| self.list(list, chance));
                self.one(&it.agg_filter, chance);
                it.over.iter().for_each(|window| self.window(window, chance));
            }
            N::WindowDef(it) => self.window(it, chance),
            N::SubLink(it) => self.one(&it.testexpr, chance),
            N::TypeCast(it) => self.one(&it.arg, chance),
            N::CollateClause(it) => self.one(&it.arg, chance),
            N::NamedArgExpr(it) => self.one(&it.arg, chance),
            N::NullTest(it) => self.one(&it.arg, chance),
            N::BooleanTest(it) => self.one(&it.arg, chance),
            N::SortBy(it) => self.one(&it.node, chance),
            N::IndexElem(it) => self.one(&it.expr, chance),
            N::MultiAssignRef(it) if it.colno == 1 => self.one(&it.source, chance),
            N::MultiAssignRef(_) => {}
            N::ResTarget(it) => {
                self.one(&it.val, chance);
                self.list(&it.indirection, chance);
            }
            N::AIndirection(it) => {
                self.list(&it.indirection, chance);
                self.one(&it.arg, chance);
            }
            N::AIndices(it) => [&it.lidx, &it.uidx].into_iter().for_each(|node| self.one(node, chance)),
            N::AArrayExpr(it) => self.list(&it.elements, chance),
            N::RowExpr(it) => self.list(&it.args, chance),
            N::MinMaxExpr(it) => self.list(&it.args, chance),
            N::GroupingFunc(it) => self.list(&it.args, chance),
            N::GroupingSet(it) => self.list(&it.content, chance),
            N::XmlExpr(it) => [&it.named_args, &it.args].into_iter().for_each(|list| self.list(list, chance)),
            N::XmlSerialize(it) => self.one(&it.expr, chance),
            N::RangeTableFunc(it) => {
                [&it.docexpr, &it.rowexpr].into_iter().for_each(|node| self.one(node, chance));
                [&it.namespaces, &it.columns].into_iter().for_each(|list| self.list(list, chance));
            }
            N::RangeTableFuncCol(it) => [&it.colexpr, &it.coldefexpr].into_iter().for_each(|one| self.one(one, chance)),
            N::JsonObjectConstructor(it) => self.list(&it.exprs, chance),
            N::JsonArrayConstructor(it) => self.list(&it.exprs, chance),
            N::JsonArrayQueryConstructor(_) => {}
            N::JsonKeyValue(it) => self.json_pair(Some(it), chance),
            N::JsonValueExpr(it) => self.json(Some(it), chance),
            N::JsonArgument(it) => self.json(it.val.as_deref(), chance),
            N::JsonParseExpr(it) => self.json(it.expr.as_deref(), chance),
            N::JsonSerializeExpr(it) => self.json(it.expr.as_deref(), chance),
            N::JsonScalarExpr(it) => self.one(&it.expr, chance),
            N::JsonIsPredicate(it) => self.one(&it.expr, chance),
            N::JsonObjectAgg(it) => {
                self.json_pair(it.arg.as_deref(), chance);
                self.json_aggregate(it.constructor.as_deref(), chance);
            }
            N::JsonArrayAgg(it) => {
                self.json(it.arg.as_deref(), chance);
                self.json_aggregate(it.constructor.as_deref(), chance);
            }
            N::JsonFuncExpr(it) => {
                self.json(it.context_item.as_deref(), chance);
                self.one(&it.pathspec, chance);
                self.list(&it.passing, chance);
                self.json_fallbacks([&it.on_empty, &it.on_error], chance);
            }
            N::JsonTable(it) => {
                self.json(it.context_item.as_deref(), chance);
                [&it.passing, &it.columns].into_iter().for_each(|list| self.list(list, chance));
            }
            N::JsonTableColumn(it) => {
                self.list(&it.columns, chance);
                self.json_fallbacks([&it.on_empty, &it.on_error], chance);
            }
            _ => return false,
        }
        true
    }
}

impl Lowering<'_> {
    pub(super) fn terms<'n>(&mut self, nodes: impl IntoIterator<Item = &'n N>) -> Vec<Term> {
        let mut pending = Pending(nodes.into_iter().map(|node| (node, Chance::Sure)).collect());
        pending.0.reverse();
        let mut terms = Vec::new();
        while let Some((node, chance)) = pending.0.pop() {
            let term = if pending.operands(node, chance) {
                self.term(node, chance)
            } else {
                Some(Term::Unreadable(Unreadable::Unsupported))
            };
            // The rows of a long INSERT repeat the same few.
            terms.extend(term.filter(|term| !terms.iter().rev().take(16).any(|other| other == term)));
        }
        terms
    }

    pub(super) fn terms_of(&mut self, node: &Option<Box<Node>>) -> Vec<Term> {
        self.terms(inner(node.as_deref()))
    }

    fn term(&mut self, node: &N, chance: Chance) -> Option<Term> {
        let mut subquery = |node: &Option<Box<Node>>, exists| {
            Some(Term::Query { query: Box::new(self.query(inner(node.as_deref())?)), chance, exists })
        };
        match node {
            N::SubLink(it) => subquery(&it.subselect, it.sub_link_type() == SubLinkType::ExistsSublink),
            N::JsonArrayQueryConstructor(it) => subquery(&it.query, false),
            N::ColumnRef(column) => self.column(column),
            N::FuncCall(call) => Some(self.call(call, chance, false)),
            N::AExpr(it) => strings(&it.name).pop().filter(|name| !name.contains("BETWEEN")).map(Term::Operator),
            N::TypeCast(cast) => {
                let name = cast.type_name.as_ref()?;
                match text_of(inner(cast.arg.as_deref())?).filter(|_| type_spelling(name) == "regclass") {
                    Some(text) => self.name_in(text, inner(cast.arg.as_deref())?).map(Term::Relation),
                    None => self.type_name(name).map(Term::Type),
                }
            }
            N::SqlvalueFunction(it) => {
                use SqlValueFunctionOp::{SvfopCurrentRole, SvfopCurrentUser, SvfopSessionUser, SvfopUser};
                self.asks_who |= matches!(it.op(), SvfopCurrentRole | SvfopCurrentUser | SvfopUser | SvfopSessionUser);
                None
            }
            _ => None,
        }
    }

    /// `None` for one of the standard's, which is open to all.
    pub(super) fn type_name(&self, name: &TypeName) -> Option<Name> {
        let name = Some(self.name(&name.names, name.location)).filter(|_| !name.pct_type)?;
        (name.qualifier() != Some("pg_catalog")).then_some(name)
    }

    fn column(&self, column: &ColumnRef) -> Option<Term> {
        let name = self.name(&column.fields, column.location);
        let is_variable = name.parts.first().is_some_and(|first| self.variables.contains(first));
        match () {
            () if is_variable && self.prefers_variables => None,
            () if name.parts.len() < column.fields.len() => (!is_variable).then_some(Term::Row(name)),
            () if is_variable => Some(Term::Variable(name)),
            () => Some(Term::Column(name)),
        }
    }

    pub(super) fn call(&mut self, call: &FuncCall, chance: Chance, is_procedure: bool) -> Term {
        let name = self.name(&call.funcname, call.location);
        let last = name.last();
        self.asks_who |= ABOUT_THE_CALLER.contains(&last) || last.starts_with("has_") && last.ends_with("_privilege");
        let ordered = each(&call.agg_order).filter(|_| call.agg_within_group);
        let arguments = each(&call.args).chain(ordered).map(type_of).collect();
        let subject = self.subject(last, &call.args);
        Term::Call(Box::new(Call { name, arguments, is_procedure, chance, subject }))
    }

    fn subject(&self, function: &str, arguments: &[Node]) -> Option<Subject> {
        if let Some(position) = position_of_relation(function, arguments.len()) {
            let name = uncast(each(arguments).nth(position)?);
            return self.name_in(text_of(name)?, name).map(Subject::Relation);
        }
        let first = uncast(each(arguments).next()?);
        match function {
            "nextval" | "currval" | "setval" => match first {
                N::FuncCall(call) if strings(&call.funcname).pop()? == "pg_get_serial_sequence" => {
                    let table = uncast(each(&call.args).next()?);
                    self.name_in(text_of(table)?, table).map(Subject::SequenceOf)
                }
                _ => self.name_in(text_of(first)?, first).map(Subject::Sequence),
            },
            "set_config" | "current_setting" => Some(Subject::Parameter(text_of(first)?.to_lowercase())),
            _ if function.starts_with("lo_") => {
                const INV_WRITE: u32 = 0x2_0000;
                let writes = match each(arguments).nth(1).filter(|_| function == "lo_open") {
                    Some(mode) => number_of(uncast(mode))? & INV_WRITE != 0,
                    None => function == "lo_put",
                };
                Some(Subject::LargeObject { oid: number_of(first)?, writes })
            }
            _ => None,
        }
    }

    /// The name that a string holds, as `regclass` reads it.
    fn name_in(&self, text: &str, constant: &N) -> Option<Name> {
        let parts = crate::quote::name_parts(text).filter(|_| text.parse::<u32>().is_err())?;
        Some(Name { parts, at: if let N::AConst(it) = constant { self.at(it.location) } else { None } })
    }
}

/// Of the built-in functions that look up a table by its name, which argument is that name.
pub(super) fn position_of_relation(function: &str, count: usize) -> Option<usize> {
    const FIRST: &str = "to_regclass row_security_active pg_relation_size pg_total_relation_size pg_table_size \
        pg_indexes_size pg_relation_filenode pg_relation_filepath pg_get_serial_sequence pg_get_viewdef pg_partition_tree \
        pg_partition_root pg_partition_ancestors pg_relation_is_updatable pg_column_is_updatable";
    match function {
        "has_table_privilege" | "has_sequence_privilege" | "has_any_column_privilege" => count.checked_sub(2),
        "has_column_privilege" => count.checked_sub(3),
        _ => crate::words::is_among(FIRST, function).then_some(0),
    }
}

pub(super) fn uncast(mut node: &N) -> &N {
    while let N::TypeCast(cast) = node
        && let Some(operand) = inner(cast.arg.as_deref())
    {
        node = operand;
    }
    node
}

pub(super) fn text_of(node: &N) -> Option<&str> {
    match node {
        N::AConst(AConst { val: Some(a_const::Val::Sval(text)), .. }) | N::String(text) => Some(&text.sval),
        _ => None,
    }
}

/// A constant as SET would store it.
pub(super) fn constant_of(node: &N) -> Option<String> {
    match node {
        N::AConst(AConst { val: Some(a_const::Val::Ival(it)), .. }) | N::Integer(it) => Some(it.ival.to_string()),
        N::AConst(AConst { val: Some(a_const::Val::Fval(it)), .. }) | N::Float(it) => Some(it.fval.clone()),
        N::AConst(AConst { val: Some(a_const::Val::Boolval(it)), .. }) | N::Boolean(it) => Some(it.boolval.to_string()),
        _ => text_of(node).map(str::to_owned),
    }
}

fn number_of(node: &N) -> Option<u32> {
    constant_of(node)?.parse().ok()
}

pub(super) fn truth_of(node: &N) -> Option<bool> {
    match node {
        N::AConst(AConst { val: Some(a_const::Val::Boolval(it)), .. }) => Some(it.boolval),
        _ => None,
    }
}

pub(super) fn is_null(node: &N) -> bool {
    matches!(uncast(node), N::AConst(constant) if constant.isnull)
}

/// A constant, or a comparison of two, as in `1 = 0`.
pub(super) fn is_constant(node: &N) -> bool {
    let is_plain = |node: &N| matches!(uncast(node), N::AConst(_));
    match node {
        N::AExpr(it) => [&it.lexpr, &it.rexpr].into_iter().all(|side| inner(side.as_deref()).is_none_or(is_plain)),
        _ => is_plain(node),
    }
}

/// Empty where it does not show. A string, which may be of any type, is `unknown`, as to the server.
fn type_of(node: &N) -> String {
    match node {
        N::TypeCast(cast) => cast.type_name.as_ref().map(type_spelling).unwrap_or_default(),
        N::AConst(AConst { val: Some(a_const::Val::Ival(_)), .. }) => "integer".to_owned(),
        N::AConst(AConst { val: Some(a_const::Val::Boolval(_)), .. }) => "boolean".to_owned(),
        N::AConst(AConst { val: Some(a_const::Val::Sval(_)), .. }) => "unknown".to_owned(),
        _ => String::new(),
    }
}

/// As the server prints it, without its schema.
pub(super) fn type_spelling(name: &TypeName) -> String {
    let last = strings(&name.names).pop().unwrap_or_default();
    let spelled = SPELLINGS.iter().find(|(parsed, _)| *parsed == last).map_or(last.as_str(), |(_, printed)| printed);
    format!("{spelled}{}", if name.array_bounds.is_empty() { "" } else { "[]" })
}

/// The name that the server gives an output with no alias.
pub(super) fn output_name(mut node: &N) -> String {
    let mut cast_to = None;
    loop {
        let (named, operand) = match node {
            N::ColumnRef(it) => (strings(&it.fields).pop(), None),
            N::FuncCall(it) => (strings(&it.funcname).pop(), None),
            N::AIndirection(it) => (strings(&it.indirection).pop(), it.arg.as_deref()),
            N::CollateClause(it) => (None, it.arg.as_deref()),
            N::TypeCast(it) => {
                cast_to = cast_to.or_else(|| strings(&it.type_name.as_ref()?.names).pop());
                (None, it.arg.as_deref())
            }
            N::CaseExpr(it) => {
                cast_to = cast_to.or(Some("case".to_owned()));
                (None, it.defresult.as_deref())
            }
            N::SubLink(it) if it.sub_link_type() == SubLinkType::ExistsSublink => (Some("exists".to_owned()), None),
            N::SubLink(it) if it.sub_link_type() == SubLinkType::ArraySublink => (Some("array".to_owned()), None),
            N::SubLink(it) => (None, it.subselect.as_deref()),
            N::SelectStmt(it) => (None, it.target_list.first()),
            N::ResTarget(it) => ((!it.name.is_empty()).then(|| it.name.clone()), it.val.as_deref()),
            N::SqlvalueFunction(it) => {
                let name = it.op().as_str_name().trim_start_matches("SVFOP_").trim_end_matches("_N");
                (Some(name.to_lowercase()), None)
            }
            N::MinMaxExpr(it) => (Some(it.op().as_str_name().trim_start_matches("IS_").to_lowercase()), None),
            N::AExpr(it) if it.kind() == pg_query::protobuf::AExprKind::AexprNullif => (Some("nullif".into()), None),
            N::CoalesceExpr(_) => (Some("coalesce".to_owned()), None),
            N::AArrayExpr(_) => (Some("array".to_owned()), None),
            N::RowExpr(_) => (Some("row".to_owned()), None),
            N::GroupingFunc(_) => (Some("grouping".to_owned()), None),
            _ => (None, None),
        };
        match (named, inner(operand)) {
            (None, Some(operand)) => node = operand,
            (named, _) => return named.or(cast_to).unwrap_or_default(),
        }
    }
}

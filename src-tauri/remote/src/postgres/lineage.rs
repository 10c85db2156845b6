//! Which stored columns each column of a view is made from, by its parse tree. A column that only filters, joins or
//! sorts the rows is not among them.
//!
//! Printing the view and parsing that would be simpler, but printing locks every table that it reads.

use foldhash::HashSet;

use super::stored::Oid;

/// What it takes beyond [`super::node_tree::TOKENS`], and under the same rule about spaces.
pub(super) const TOKENS: &str = ":(?:rtekind|varlevelsup|ctelevelsup|resorigtbl) [0-9]+|:varno [0-9]+ :varattno -?[0-9]+\
    |:ctename [^ |]+|:jointree [{<]|:setOperations [{]";

const RELATION: u32 = 0;
const SUBQUERY: u32 = 1;
const WITH_QUERY: u32 = 6;

#[derive(Default)]
struct Query<'a> {
    parent: Option<usize>,
    part: Part,
    with: Vec<(&'a str, Option<usize>)>,
    ranges: Vec<Range<'a>>,
    outputs: Vec<Expression>,
    is_union: bool,
}

/// In the order that the server writes them.
#[derive(Default, Clone, Copy, PartialEq)]
enum Part {
    #[default]
    Ranges,
    Conditions,
    Outputs,
    Rest,
}

#[derive(Default)]
struct Range<'a> {
    kind: u32,
    relation: Option<Oid>,
    with: (&'a str, usize),
    /// A subquery, a function's arguments, or what a join or a grouping stands for.
    contents: Expression,
}

#[derive(Default)]
struct Expression {
    /// A range's number, a column's number or zero for all, and how many queries up the range is.
    variables: Vec<(usize, i32, usize)>,
    queries: Vec<usize>,
    /// The column that it is, where the server has noted one.
    origin: (Oid, i32),
}

impl Query<'_> {
    fn open_expression(&mut self) -> Option<&mut Expression> {
        match self.part {
            Part::Ranges => self.ranges.last_mut().map(|range| &mut range.contents),
            Part::Outputs => self.outputs.last_mut(),
            Part::Conditions | Part::Rest => None,
        }
    }
}

fn parse(tokens: &str) -> Vec<Query<'_>> {
    let (mut queries, mut open): (Vec<Query<'_>>, Option<usize>) = (Vec::new(), None);
    for token in tokens.split('|') {
        let (field, value) = token.split_once(' ').unwrap_or((token, ""));
        let number = || value.split(' ').next().and_then(|text| text.parse::<u32>().ok()).unwrap_or(0);
        if field == "{QUERY" {
            let new = queries.len();
            match open.map(|outer| &mut queries[outer]) {
                Some(outer) if outer.ranges.is_empty() && outer.part == Part::Ranges => {
                    outer.with.last_mut().into_iter().for_each(|with| with.1 = Some(new));
                }
                Some(outer) => outer.open_expression().into_iter().for_each(|it| it.queries.push(new)),
                None => {}
            }
            queries.push(Query { parent: open.replace(new), ..Query::default() });
        }
        let Some(query) = open.map(|open| &mut queries[open]) else { continue };
        match (field, query.ranges.last_mut()) {
            (":stmt_len", _) => open = query.parent,
            (":rtekind", _) => query.ranges.push(Range { kind: number(), ..Range::default() }),
            (":relid", Some(range)) if range.kind == RELATION => range.relation = range.relation.or(Some(number())),
            (":ctename", None) => query.with.push((value, None)),
            (":ctename", Some(range)) => range.with.0 = value,
            (":ctelevelsup", Some(range)) => range.with.1 = number() as usize,
            (":jointree", _) => query.part = Part::Conditions,
            (":targetList", _) if query.part == Part::Conditions => {
                (query.part, query.outputs) = (Part::Outputs, vec![Expression::default()]);
            }
            (":returningList", _) => query.part = Part::Rest,
            (":setOperations", _) => query.is_union = true,
            (":varno", _) => {
                let column = value.rsplit(' ').next().and_then(|text| text.parse().ok()).unwrap_or(0);
                query.open_expression().into_iter().for_each(|it| it.variables.push((number() as usize, column, 0)));
            }
            (":varlevelsup", _) => {
                let last = query.open_expression().and_then(|it| it.variables.last_mut());
                last.into_iter().for_each(|variable| variable.2 = number() as usize);
            }
            (":resorigtbl", _) => query.outputs.last_mut().into_iter().for_each(|it| it.origin.0 = number()),
            (":resorigcol", _) if query.part == Part::Outputs => {
                query.outputs.last_mut().into_iter().for_each(|it| it.origin.1 = value.parse().unwrap_or(0));
                query.outputs.push(Expression::default());
            }
            _ => {}
        }
    }
    queries.iter_mut().for_each(|query| drop(query.outputs.pop()));
    queries
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Wanted {
    Output(usize, usize),
    Range(usize, usize),
}

/// For each output, relations and column numbers. Zero is the whole row.
pub(super) fn origins(tokens: &str) -> Vec<Vec<(Oid, i32)>> {
    let queries = parse(tokens);
    (0..queries.first().map_or(0, |view| view.outputs.len())).map(|output| origins_of(&queries, output)).collect()
}

fn origins_of(queries: &[Query<'_>], output: usize) -> Vec<(Oid, i32)> {
    let up = |query: usize, levels: usize| std::iter::successors(Some(query), |&it| queries[it].parent).nth(levels);
    let outputs = |query: usize, column: i32| {
        let is_wanted = move |&position: &usize| column == 0 || position as i32 == column - 1;
        (0..queries[query].outputs.len()).filter(is_wanted).map(move |position| Wanted::Output(query, position))
    };
    let (mut pending, mut seen, mut found) = (vec![Wanted::Output(0, output)], HashSet::default(), Vec::new());
    while let Some(wanted) = pending.pop() {
        let (query, expression) = match wanted {
            _ if !seen.insert(wanted) => continue,
            // Its own outputs name only its first operand.
            Wanted::Output(query, position) if queries[query].is_union => {
                let operands = queries[query].ranges.iter().flat_map(|range| &range.contents.queries);
                pending.extend(operands.flat_map(|&operand| outputs(operand, position as i32 + 1)));
                continue;
            }
            Wanted::Output(query, position) => (query, &queries[query].outputs[position]),
            Wanted::Range(query, position) => (query, &queries[query].ranges[position].contents),
        };
        if expression.origin.0 != 0 {
            found.push(expression.origin);
            continue;
        }
        pending.extend(expression.queries.iter().flat_map(|&inner| outputs(inner, 0)));
        for &(number, column, levels) in &expression.variables {
            let Some((level, position)) = up(query, levels).zip(number.checked_sub(1)) else { continue };
            let Some(range) = queries[level].ranges.get(position) else { continue };
            let with = || queries[up(level, range.with.1)?].with.iter().find(|with| with.0 == range.with.0)?.1;
            match range.kind {
                RELATION => found.extend(range.relation.map(|relation| (relation, column))),
                SUBQUERY => pending.extend(range.contents.queries.iter().flat_map(|&inner| outputs(inner, column))),
                WITH_QUERY => pending.extend(with().into_iter().flat_map(|inner| outputs(inner, column))),
                _ => pending.push(Wanted::Range(level, position)),
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

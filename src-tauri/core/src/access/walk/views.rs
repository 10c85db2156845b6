//! Reads and writes that go through a view.

use super::{Columns, Context, Manner, Touch, Walk};
use crate::access::{Doubt, Obstacle, Purpose};
use crate::catalog::outline::Chance;
use crate::catalog::{Grantee, ObjectId, ObjectKind, Privilege, Target, Uses, View, ViewWrite};

/// Far beyond any real nesting, and an end to views that refer to each other in a ring.
const MOST_NESTED_VIEWS: usize = 1000;

impl<'a> Walk<'a> {
    pub(super) fn use_view(&mut self, touch: &Touch, view: &'a View) {
        let who = self.reader_of(&touch.context, touch.object, view);
        match touch.privilege {
            // RETURNING reads the row that the trigger returns, and nothing beneath.
            Privilege::SELECT
                if touch.manner.of_write == Some(Privilege::INSERT) && view.intercepted.contains(Privilege::INSERT) => {
            }
            Privilege::SELECT => self.read_view(touch, view, who),
            _ if touch.manner.locks => self.lock_view(touch, view, who),
            _ => self.write_view(touch, view, who),
        }
    }

    pub(super) fn read_view(&mut self, touch: &Touch, view: &View, who: Grantee) {
        let purpose = match touch.context.purpose {
            refresh @ Purpose::Refresh(id) if id == touch.object => refresh,
            _ => Purpose::View(touch.object),
        };
        let (context, of_write) = (touch.context.with(purpose, Chance::Sure), touch.manner.of_write);
        match (of_write.map(|write| view.write(write)), view.uses.reads.first()) {
            (Some(ViewWrite::PassedTo(base)), Some(read)) => {
                let (columns, manner) =
                    (Columns::These(read.columns.clone()), Manner { of_write, ..Manner::default() });
                self.follow(Touch { who, columns, manner, ..Touch::new(&context, Privilege::SELECT, base) });
            }
            _ => self.enqueue(&view.uses, who, &context),
        }
        for (position, output) in view.outputs.iter().enumerate() {
            let chance = if touch.columns.include(position as u16) { Chance::Sure } else { Chance::MayBeDropped };
            self.enqueue(&output.uses, who, &touch.context.with(purpose, chance));
        }
    }

    /// Whether row-level security leaves no row in one of the tables beneath `view`.
    fn reads_a_table_without_rows(&self, touch: &Touch, view: &View, who: Grantee) -> bool {
        let mut apart = Walk::new(self.evaluator, self.known);
        apart.read_view(touch, view, who);
        while let Some(next) = apart.touches.pop_front() {
            apart.touch(&next);
        }
        apart.finds_no_rows
    }

    /// The rows of its FROM list are locked. Which of its later reads are there, and which in WHERE, is not known.
    fn lock_view(&mut self, touch: &Touch, view: &View, who: Grantee) {
        for (position, read) in view.uses.reads.iter().enumerate() {
            let chance = if position == 0 { Chance::Sure } else { Chance::MayBeDropped };
            let context = touch.context.with(Purpose::View(touch.object), chance);
            self.follow(Touch { who, object: read.relation, context, ..touch.clone() });
        }
    }

    fn write_view(&mut self, touch: &Touch, view: &'a View, who: Grantee) {
        let (catalog, context) = (self.evaluator.catalog(), &touch.context);
        self.run_write_uses(touch, touch.object, context);
        let has_rule = catalog.table_definition(touch.object).is_some_and(|it| it.rules.contains(touch.privilege));
        let base = match view.write(touch.privilege) {
            _ if has_rule => return self.doubt(context, Doubt::Intercepted(touch.object)),
            ViewWrite::PassedTo(_) if touch.manner.is_copy => {
                return self.refuse(context, Obstacle::WrongKind(touch.object));
            }
            ViewWrite::PassedTo(base) => base,
            ViewWrite::Intercepted if catalog.lacks_definitions() => {
                return self.doubt(context, Doubt::Intercepted(touch.object));
            }
            ViewWrite::Intercepted => {
                // The trigger is given each whole row that the view shows.
                let mut touch = touch.clone();
                if touch.privilege != Privilege::INSERT {
                    let whole = Touch { columns: Columns::All, ..touch.clone() };
                    self.read_view(&whole, view, who);
                    touch.manner.may_find_no_rows |= self.reads_a_table_without_rows(&whole, view, who);
                }
                return self.fire_instead(&touch);
            }
            ViewWrite::Unknown => return self.doubt(context, Doubt::UnknownUpdatability(touch.object)),
            ViewWrite::Refused => {
                return self.refuse(context, Obstacle::NotUpdatable(touch.privilege, touch.object.into()));
            }
        };
        let base_column = |position: u16| view.outputs.get(usize::from(position))?.base_column;
        let mut columns = Vec::new();
        for position in (0..view.outputs.len() as u16)
            .filter(|&at| touch.privilege != Privilege::DELETE && touch.columns.include(at))
        {
            match base_column(position).filter(|&column| self.is_writable(touch.privilege, base, column)) {
                Some(column) => columns.push(column),
                // Asked of a whole view, the question is about the columns that can be written.
                None if touch.manner.is_general || touch.columns == Columns::All => {}
                None => {
                    let computed = Target::column(touch.object, position.into());
                    self.refuse(context, Obstacle::NotUpdatable(touch.privilege, computed));
                }
            }
        }
        let beneath = |columns: &[u16]| columns.iter().filter_map(|&column| base_column(column)).collect();
        let Manner { defaulted, idle, cleared, .. } = &touch.manner;
        let manner = Manner {
            defaulted: beneath(defaulted),
            idle: beneath(idle),
            cleared: beneath(cleared),
            is_general: touch.is_general(),
            only: false,
            ..touch.manner.clone()
        };
        let columns = if touch.privilege == Privilege::DELETE { Columns::Table } else { Columns::These(columns) };
        let context = context.with(Purpose::View(touch.object), Chance::Sure);
        if touch.privilege != Privilege::INSERT || view.check_option {
            let filter = Uses { reads: view.uses.reads.iter().skip(1).cloned().collect(), ..view.uses.clone() };
            self.follow(Touch {
                who,
                privilege: touch.privilege,
                object: base,
                columns,
                manner,
                context: context.clone(),
            });
            self.enqueue(&filter, who, &context);
            return self.may_compute(&context, view);
        }
        self.follow(Touch { who, privilege: touch.privilege, object: base, columns, manner, context });
    }

    /// A materialized view keeps its own rows, so reading it touches nothing else.
    pub(super) fn view(&self, id: ObjectId) -> Option<&'a View> {
        let object = self.evaluator.catalog().object(id);
        object.relation()?.view.as_ref().filter(|_| object.kind == ObjectKind::View)
    }

    /// Whether a column stands for a stored one, through however many views.
    fn is_writable(&self, privilege: Privilege, mut relation: ObjectId, mut column: u16) -> bool {
        for _ in 0..MOST_NESTED_VIEWS {
            let Some(view) = self.view(relation) else { break };
            let ViewWrite::PassedTo(base) = view.write(privilege) else { break };
            match view.outputs.get(usize::from(column)).and_then(|output| output.base_column) {
                Some(base_column) => (relation, column) = (base, base_column),
                None => return false,
            }
        }
        true
    }

    /// A view's WHERE clause may name the computed columns of the views beneath it, which then run on a write too.
    fn may_compute(&mut self, context: &Context, mut view: &'a View) {
        for _ in 0..MOST_NESTED_VIEWS {
            let Some(read) = view.uses.reads.first() else { break };
            let Some(beneath) = self.view(read.relation) else { break };
            let who = self.reader_of(context, read.relation, beneath);
            for output in read.columns.iter().filter_map(|&column| beneath.outputs.get(usize::from(column))) {
                self.enqueue(&output.uses, who, &context.with(Purpose::View(read.relation), Chance::MayBeDropped));
            }
            view = beneath;
        }
    }

    pub(super) fn reader_of(&self, context: &Context, id: ObjectId, view: &View) -> Grantee {
        if view.security_invoker { context.user() } else { self.evaluator.catalog().object(id).owner.into() }
    }
}

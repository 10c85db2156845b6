//! Keeps `ui/src/api/generated.ts` equal to the Rust types. `UPDATE_BINDINGS=1` rewrites it.

use std::any::TypeId;
use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use grantree_app::AppError;
use grantree_app::api::*;
use ts_rs::{Config, TS, TypeVisitor};

struct Bindings {
    config: Config,
    seen: HashSet<TypeId>,
    declarations: BTreeMap<String, String>,
    commands: String,
}

impl TypeVisitor for Bindings {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        if !self.seen.insert(TypeId::of::<T>()) {
            return;
        }
        if T::output_path().is_some() {
            let declaration = format!("{}export {}\n", T::docs().unwrap_or_default(), T::decl(&self.config));
            self.declarations.insert(T::ident(&self.config), declaration);
        }
        T::visit_dependencies(self);
        T::visit_generics(self);
    }
}

impl Bindings {
    fn command<Request: TS + 'static, Response: TS + 'static>(&mut self, name: &str) {
        self.visit::<Request>();
        self.visit::<Response>();
        let (request, response) = (Request::name(&self.config), Response::name(&self.config));
        self.commands += &format!("  {name}: {{ request: {request}; response: {response} }};\n");
    }
}

macro_rules! declare {
    ($($group:ident { $($name:ident($($request:ty)?) -> $response:ty;)* })*) => {
        #[allow(unused_parens, reason = "a command without a request takes `()`")]
        fn add_commands(bindings: &mut Bindings) {
            $($(bindings.command::<($($request)?), $response>(stringify!($name));)*)*
        }
    };
}
grantree_app::commands!(declare);

#[test]
fn the_typescript_types_match_the_rust_ones() {
    let config = Config::new().with_large_int("number").with_large_int("number");
    let mut bindings =
        Bindings { config, seen: HashSet::new(), declarations: BTreeMap::new(), commands: String::new() };
    add_commands(&mut bindings);
    bindings.visit::<(AppError, OpenSession, SessionEvent)>();
    let expected = format!(
        "// Generated from the Rust types by src-tauri/app/tests/bindings.rs. Do not edit.\n\n\
         export interface Commands {{\n{}}}\n\n{}",
        bindings.commands,
        bindings.declarations.into_values().collect::<Vec<_>>().join("\n"),
    );

    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../ui/src/api/generated.ts");
    if std::env::var_os("UPDATE_BINDINGS").is_some() {
        std::fs::write(&path, &expected).unwrap();
    }
    let committed = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    assert!(committed == expected, "run `UPDATE_BINDINGS=1 cargo test --workspace --test bindings`");
}

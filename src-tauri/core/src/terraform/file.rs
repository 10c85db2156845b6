//! Resources and omissions as the text of one `.tf` file.

use std::collections::{BTreeSet, HashMap};

use super::draft::{Resource, Section};
use super::hcl::{self, Value, block, comment};
use super::omission::{self, Omission, Omitted};
use super::{Export, Provider};
use crate::catalog::{Catalog, Engine, Role, Server, native_id};
use crate::words::counted;

/// The first release with `import` blocks.
const TERRAFORM_VERSION: &str = ">= 1.5";

pub(super) struct File<'a> {
    pub server: &'a Catalog,
    pub title: String,
    pub resources: Vec<Resource>,
    pub omissions: BTreeSet<Omission>,
    pub change: Option<Change>,
}

/// What a change has besides resources, by their addresses.
pub(super) struct Change {
    /// From and to.
    pub moved: Vec<(String, String)>,
    pub removed: Vec<String>,
}

impl Change {
    fn paragraphs(&self) -> impl Iterator<Item = String> {
        let heading = comment("Take these out of the configuration. Terraform undoes only those in its state.");
        let removed = (!self.removed.is_empty()).then(|| heading + &items(&self.removed));
        let moved = self.moved.iter().map(|(from, to)| hcl::arguments(&[("from", from.clone()), ("to", to.clone())]));
        removed.into_iter().chain(moved.map(|arguments| block("moved", &[arguments])))
    }
}

impl File<'_> {
    pub fn finish(mut self) -> Export {
        let provider = Provider::of(self.server.server.engine);
        let omitted = omission::grouped(std::mem::take(&mut self.omissions));
        self.resources.sort_by(|a, b| (a.section, &a.label, a.kind).cmp(&(b.section, &b.label, b.kind)));

        let mut paragraphs = vec![self.heading(&omitted)];
        match &self.change {
            None => paragraphs.extend([requirements(provider)].into_iter().chain(self.sections())),
            // It is read in a small pane, so what changes comes first.
            Some(change) => {
                paragraphs.extend(change.paragraphs().chain(self.sections()).chain([requirements(provider)]))
            }
        }
        if !self.resources.is_empty() {
            paragraphs.push(comment("Before you apply") + &items(provider.advice));
        }
        for Omitted { reason, items: left_out } in &omitted {
            paragraphs.push(comment(&format!("Not expressed: {reason}")) + &items(left_out));
        }
        let (resources, removed) = (self.resources.len(), self.change.map_or(0, |change| change.removed.len()));
        Export { provider, text: paragraphs.join("\n"), resources, removed, omitted }
    }

    fn heading(&self, omitted: &[Omitted]) -> String {
        let heading = comment(&format!("{}, written by Grantree.", self.title));
        match omitted.iter().map(|group| group.items.len()).sum() {
            0 => heading,
            count => {
                heading + &comment(&format!("{} not expressed: see the end.", counted(count, "thing is", "things are")))
            }
        }
    }

    fn sections(&self) -> Vec<String> {
        let declared = self.resources.iter().filter_map(|one| Some((one.declares.as_ref()?.name.as_str(), one)));
        let declared: HashMap<&str, &Resource> = declared.collect();
        let existing = self.server.roles.iter().filter(|role| role.oid != 0);
        let existing: HashMap<u32, &Role> = existing.map(|role| (role.oid, role)).collect();

        let (mut paragraphs, mut section) = (Vec::new(), None);
        for resource in &self.resources {
            if section.replace(resource.section) != Some(resource.section) {
                paragraphs.push(comment(match resource.section {
                    Section::Roles => "Roles",
                    Section::Memberships => "Memberships",
                    Section::Privileges => "Privileges",
                    Section::Defaults => "Default privileges",
                }));
            }
            paragraphs.push(written(resource, &declared));
            if let Some(role) = resource.declares.as_ref().and_then(|declared| existing.get(&declared.oid)) {
                let id = hcl::string(&import_id(&self.server.server, role));
                paragraphs.push(block("import", &[hcl::arguments(&[("to", resource.address()), ("id", id)])]));
            }
        }
        paragraphs
    }
}

fn items(items: &[impl AsRef<str>]) -> String {
    items.iter().map(|item| comment(&format!("- {}", item.as_ref()))).collect()
}

fn requirements(provider: &Provider) -> String {
    let pin = hcl::arguments(&[("source", hcl::string(provider.source)), ("version", hcl::string(provider.version))]);
    let providers = block("required_providers", &[block(&format!("{} =", provider.name), &[pin])]);
    block("terraform", &[hcl::arguments(&[("required_version", hcl::string(TERRAFORM_VERSION))]), providers])
}

fn written(resource: &Resource, declared: &HashMap<&str, &Resource>) -> String {
    let expression = |value: &Value| match value {
        Value::Role(name) => {
            declared.get(name.as_str()).map_or_else(|| value.literal(), |role| format!("{}.name", role.address()))
        }
        _ => value.literal(),
    };
    let arguments: Vec<_> = resource.arguments.iter().map(|(name, value)| (*name, expression(value))).collect();
    let mut body = vec![hcl::arguments(&arguments)];
    body.extend(resource.depends_on.iter().map(|address| hcl::arguments(&[("depends_on", format!("[{address}]"))])));
    if let Some(ignored) = resource.ignored {
        body.push(block("lifecycle", &[hcl::arguments(&[("ignore_changes", ignored.to_owned())])]));
    }
    let remarks: String = resource.remarks.iter().map(|remark| comment(remark)).collect();
    remarks + &block(&format!("resource \"{}\" \"{}\"", resource.kind, resource.label), &body)
}

fn import_id(server: &Server, role: &Role) -> String {
    match server.engine {
        Engine::PostgreSql => role.name.clone(),
        Engine::Materialize => format!("{}:{}", region(server.identifier.as_deref()), native_id(role.oid)),
    }
}

/// An environment's id is `aws-us-east-1-`, a UUID and a number. The provider finds the role by what follows the
/// region, so taking a self-managed server on AWS for Materialize Cloud does no harm.
fn region(environment: Option<&str>) -> String {
    let region = environment.and_then(|id| id.strip_prefix("aws-")?.rsplitn(7, '-').nth(6));
    region.map_or_else(|| "self-hosted".to_owned(), |region| format!("aws/{region}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_region_comes_from_the_environment() {
        let ending = "6b1b2f3e-0c4d-4e5f-8a9b-0c1d2e3f4a5b-0";
        assert_eq!(region(Some(&format!("aws-eu-west-1-{ending}"))), "aws/eu-west-1");
        assert_eq!([region(Some(&format!("docker-container-{ending}"))), region(None)], ["self-hosted"; 2]);
    }
}

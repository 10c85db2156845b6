//! A resource's label depends on its own names alone, so that nothing else on the server can change it.

const LONGEST_PART: usize = 48;

/// `analyst-orders-table-sales-orders`. Where a name had to be altered to fit, a hash of the true ones follows `--`.
pub(super) fn label(parts: &[&str]) -> String {
    let fitted: Vec<String> = parts.iter().map(|part| fit(part)).collect();
    let mut label = fitted.join("-");
    let starts_badly = label.starts_with(|first: char| first.is_ascii_digit());
    if starts_badly {
        label.insert(0, '_');
    }
    if starts_badly || fitted != parts {
        label += &format!("--{:08x}", hash(parts));
    }
    label
}

fn fit(part: &str) -> String {
    let lower = part.to_ascii_lowercase();
    let words = lower.split(|character: char| !character.is_ascii_alphanumeric() && character != '_');
    let mut fitted = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    fitted.truncate(LONGEST_PART);
    if fitted.is_empty() { "_".to_owned() } else { fitted }
}

/// FNV-1a. The standard library's hash may change between releases, and labels end up in people's state files.
fn hash(parts: &[&str]) -> u32 {
    let bytes = parts.iter().flat_map(|part| part.bytes().chain([0]));
    bytes.fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn labels_never_change() {
        assert_eq!(label(&["sales_read", "orders", "schema", "sales"]), "sales_read-orders-schema-sales");
        assert_eq!(label(&["priya.nair"]), "priya_nair--0ef401f0");
        assert_eq!(label(&["1st"]), "_1st--309f6771");
    }

    #[test]
    fn names_that_look_alike_keep_apart() {
        let (long, longer) = ("n".repeat(60), "n".repeat(61));
        let single = ["a-b", "a.b", "A_b", "a_b", "a b", "名", "前", "_", "1", "_1", &long, &longer];
        let labels = single.iter().map(|name| label(&[name])).chain([label(&["a", "b"]), label(&["a_b", "_"])]);
        assert_eq!(labels.collect::<BTreeSet<_>>().len(), single.len() + 2);
    }
}

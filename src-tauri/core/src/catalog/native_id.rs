//! Materialize's ids, such as `u12`, packed into the place of an OID: the letter in the top bits, then the number.

const LETTERS: [char; 3] = ['u', 's', 'g'];
const NUMBER_BITS: u32 = 30;

/// `None` for any other letter, or a number too large. Never zero for an id that a server hands out.
pub fn packed_id(id: &str) -> Option<u32> {
    let (letter, number) =
        (0..).zip(LETTERS).find_map(|(position, letter)| Some((position, id.strip_prefix(letter)?)))?;
    number.parse::<u32>().ok().filter(|number| number >> NUMBER_BITS == 0).map(|number| letter << NUMBER_BITS | number)
}

pub fn native_id(oid: u32) -> String {
    format!("{}{}", LETTERS.get((oid >> NUMBER_BITS) as usize).unwrap_or(&'?'), oid & ((1 << NUMBER_BITS) - 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_survive_packing_and_stay_apart() {
        assert_eq!(["u1", "s1", "g2"].map(|id| native_id(packed_id(id).unwrap())), ["u1", "s1", "g2"]);
        assert_eq!(["p", "t7", "u", "u4294967295"].map(packed_id), [None; 4]);
    }
}

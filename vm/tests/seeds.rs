//! How many cases a seeded test tries.

/// `SEEDS` seeds, starting at `FIRST_SEED`.
pub fn seeds(usual_count: u64) -> std::ops::Range<u64> {
    let number = |name| std::env::var(name).ok().map(|it| it.parse().expect("a number"));
    let first = number("FIRST_SEED").unwrap_or(0);
    first..first + number("SEEDS").unwrap_or(usual_count)
}

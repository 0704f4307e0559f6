//! Making a failing program small.

use super::sexp::Sexp;

/// Takes one simplification at a time for as long as `fails` holds.
pub fn shrink(program: &[Sexp], mut fails: impl FnMut(&[Sexp]) -> bool) -> Vec<Sexp> {
    let mut program = program.to_vec();
    let (mut skipped, mut changed) = (0, false);
    loop {
        let found = simpler_lists(&program).enumerate().skip(skipped).find(|(_, it)| fails(it));
        match found {
            Some((index, simpler)) => (program, skipped, changed) = (simpler, index, true),
            None if changed => (skipped, changed) = (0, false),
            None => return program,
        }
    }
}

/// `items` with one of them dropped or made simpler.
fn simpler_lists(items: &[Sexp]) -> impl Iterator<Item = Vec<Sexp>> {
    let with = move |index: usize, item: Option<Sexp>| {
        [&items[..index], item.as_slice(), &items[index + 1..]].concat()
    };
    let dropped = (0..items.len()).map(move |index| with(index, None));
    let changed = (0..items.len())
        .flat_map(move |index| simpler(&items[index]).map(move |it| with(index, Some(it))));
    dropped.chain(changed)
}

fn simpler(form: &Sexp) -> Box<dyn Iterator<Item = Sexp> + '_> {
    match form {
        Sexp::Integer(n) if *n > 1 => Box::new([Sexp::Integer(n / 2)].into_iter()),
        Sexp::List(items) if form.operands_of("quote").is_none() => {
            let children = items.iter().skip(1);
            let grandchildren = children.clone().filter_map(|it| it.items()?.last());
            let lists = simpler_lists(items).map(|it| Sexp::List(it.into()));
            let parts = children.chain(grandchildren).cloned();
            Box::new(std::iter::once(Sexp::Integer(0)).chain(parts).chain(lists))
        }
        _ => Box::new(std::iter::empty()),
    }
}

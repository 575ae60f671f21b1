use crate::{day, id, seeded};
use proptest::prelude::*;
use sayso_domain::access::{Grant, Overreach, Role, Scope};
use std::collections::BTreeSet;

const ROLES: [Role; 4] = [Role::Viewer, Role::Reviewer, Role::Admin, Role::Owner];
const STUDIES: [&str; 3] = ["east", "north", "south"];

fn grants() -> impl Strategy<Value = Grant> {
    let studies = prop::option::of(prop::collection::vec(prop::sample::select(&STUDIES[..]).prop_map(id), 0..4));
    (prop::sample::select(&ROLES[..]), studies, prop::option::of(1..4_i64)).prop_map(|(role, studies, until)| Grant {
        role,
        scope: studies.into(),
        until: until.map(day),
    })
}

/// Each thing that it allows: as which role, to whose data, on which day.
fn allows(grant: &Grant) -> BTreeSet<(Role, Option<&'static str>, i64)> {
    let owners = STUDIES.map(Some).into_iter().chain([None]);
    let all = owners.flat_map(|study| ROLES.into_iter().flat_map(move |role| (0..6).map(move |at| (role, study, at))));
    all.filter(|&(role, study, at)| {
        role <= grant.role
            && grant.scope.includes(study.map(id).as_ref())
            && grant.until.is_none_or(|until| day(at) < until)
    })
    .collect()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_invitation_allows_nothing_that_its_giver_lacks(giver in grants(), given in grants()) {
        if giver.may_give(&given, None).is_ok() {
            prop_assert!(allows(&given).is_subset(&allows(&giver)));
        }
    }

    #[test]
    fn a_change_adds_nothing_that_its_maker_lacks(maker in grants(), had in grants(), given in grants()) {
        if maker.may_give(&given, Some(&had)).is_ok() {
            prop_assert!(allows(&given).is_subset(&(&allows(&maker) | &allows(&had))));
        }
    }

    #[test]
    fn a_token_allows_exactly_what_both_it_and_its_maker_do(token in grants(), maker in grants()) {
        let both = &allows(&token) & &allows(&maker);
        prop_assert_eq!(allows(&token.within(&maker)), both);
    }

    #[test]
    fn anyone_can_give_what_they_have(own in grants()) {
        let is_possible = own.role != Role::Owner || own.scope == Scope::Program;
        prop_assert_eq!(own.may_give(&own, None), if is_possible { Ok(()) } else { Err(Overreach::LimitedOwner) });
    }
}

#[test]
fn a_partner_manages_nobody_outside_their_studies() {
    let grant = |role, studies: Option<&[&str]>| Grant {
        role,
        scope: studies.map(|studies| studies.iter().copied().map(id).collect()).into(),
        until: None,
    };
    let partner = grant(Role::Admin, Some(&["north", "south"]));
    assert!(partner.manages(&grant(Role::Admin, Some(&["north"]))));
    for studies in [None, Some(&[][..]), Some(&["north", "east"])] {
        assert!(!partner.manages(&grant(Role::Viewer, studies)), "{studies:?}");
    }
    assert!(!grant(Role::Reviewer, None).manages(&grant(Role::Viewer, None)));
}

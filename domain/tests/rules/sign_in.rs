use crate::{day, id, seeded};
use proptest::prelude::*;
use sayso_domain::{
    id_token::{Expected, IdClaims, TokenFlaw},
    mail::{MailWords, Message},
    sign_in::{Provider, is_secure_address},
};
use serde_json::{Value, from_value, json};

fn google() -> Provider {
    Provider::preset(&id("google")).unwrap()
}

fn trusted_for(domain: &str) -> Provider {
    Provider { id: id("campus"), email_domains: vec![domain.to_owned()], ..google() }
}

#[test]
fn an_address_is_proven_only_by_whoever_runs_its_mailbox() {
    let (campus, any) = (trusted_for("kent.example"), trusted_for("*"));
    for (provider, email, verified, proven) in [
        (&google(), "Pat@GMail.com", json!(true), Some("pat@gmail.com")),
        (&google(), "pat@gmail.com", json!("true"), Some("pat@gmail.com")),
        (&google(), "pat@gmail.com", Value::Null, None),
        (&google(), "pat@gmail.com.other.example", json!(true), None),
        (&campus, "pat@kent.example", Value::Null, Some("pat@kent.example")),
        (&campus, "pat@kent.example", json!("false"), None),
        (&campus, "pat@sub.kent.example", json!(true), None),
        (&campus, "pat@gmail.com", json!(true), None),
        (&campus, "Other <pat@kent.example>", json!(true), None),
        // The Kelvin sign's small letter is k.
        (&campus, "pat@\u{212a}ent.example", json!(true), None),
        (&any, "pat@other.example", json!(true), Some("pat@other.example")),
        (&any, "pat@other.example", Value::Null, None),
    ] {
        let claims = from_value(json!({ "email": email, "email_verified": verified })).unwrap();
        assert_eq!(provider.proven_address(&claims), proven.map(id), "{email} {verified}");
    }
    let guest = from_value(json!({ "email": "pat@kent.example", "xms_edov": false })).unwrap();
    assert_eq!(campus.proven_address(&guest), None);
}

#[test]
fn a_token_is_good_from_a_minute_before_its_time_to_a_minute_after() {
    let (provider, now) = (google(), day(1).timestamp());
    let expected = Expected { issuers: &provider.issuers(), audience: "us", nonce: Some("n") };
    let check = |changed: Value| {
        let mut claims =
            json!({ "iss": "accounts.google.com", "aud": ["us"], "sub": "1", "nonce": "n", "exp": now + 1 });
        claims.as_object_mut().unwrap().extend(changed.as_object().unwrap().clone());
        from_value::<IdClaims>(claims).unwrap().check(&expected, day(1)).err()
    };
    assert_eq!(check(json!({ "exp": now - 59, "nbf": now + 60 })), None);
    assert_eq!(check(json!({ "exp": now - 60 })), Some(TokenFlaw::Expired));
    assert_eq!(check(json!({ "nbf": now + 61 })), Some(TokenFlaw::Early));
    assert_eq!(check(json!({ "aud": ["us", "them"], "azp": "us" })), None);
    assert_eq!(check(json!({ "aud": ["us", "them"] })), Some(TokenFlaw::Audience));
    assert_eq!(check(json!({ "aud": "them", "azp": "us" })), Some(TokenFlaw::Audience));
}

#[test]
fn plain_http_is_only_for_this_machine() {
    for url in ["https://login.example", "http://127.0.0.1:9000/realm", "http://localhost"] {
        assert!(is_secure_address(url), "{url}");
    }
    for url in ["http://login.example", "http://localhost.example", "http://localhost:1@other.example", "javascript:1"]
    {
        assert!(!is_secure_address(url), "{url}");
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_wording_breaks_a_subject_or_touches_the_code(program in "(?s).{0,20}", words in "(?s).{0,20}") {
        let keys = ["sign_in_subject", "open_link", "or_type_code"];
        let words = MailWords(keys.map(|key| (key.to_owned(), format!("{words}{{program}}"))).into());
        let letter = words.write(&program, &Message::SignIn { code: "12345678", link: "https://a.example/#token=1" });
        prop_assert!(!letter.subject.contains(char::is_control));
        prop_assert!(letter.text.contains("\n12345678\n") && letter.text.contains("\nhttps://a.example/#token=1\n"));
    }
}

//! `sign_in` and `[providers]` in `content/program.toml`.

use super::{
    program::not_empty,
    settings::{Item, Table},
};
use crate::faults::suggest;
use ammonia::Url;
use sayso_domain::{
    ids::{Email, MethodId},
    sign_in::{ACCOUNT_NUMBER, ANY_DOMAIN, BUILT_IN, EMAIL, GOOGLE, Provider, SignIn, is_secure_address},
};

pub fn read(settings: &Table<'_>) -> SignIn {
    let tables: Vec<_> = settings.get("providers").and_then(|item| item.map()).iter().flat_map(Table::items).collect();
    let mut sign_in = SignIn { methods: Vec::new(), providers: tables.iter().copied().filter_map(provider).collect() };
    let Some(listed) = settings.get("sign_in") else {
        return SignIn { methods: ACCOUNT_NUMBER.parse().into_iter().collect(), ..sign_in };
    };
    let known: Vec<_> =
        [ACCOUNT_NUMBER, EMAIL, GOOGLE].into_iter().chain(tables.iter().map(|table| table.key)).collect();
    for item in not_empty(listed, "\"account-number\"") {
        let Some(word) = item.text() else { continue };
        if !known.contains(&word) {
            let remedy =
                format!("{} Another provider needs a table under [providers].", suggest(word, known.iter().copied()));
            item.error(format!("`sign_in` cannot be \"{word}\"."), remedy);
        } else if sign_in.offers(word) {
            item.error(format!("`{word}` is listed twice."), "Remove one.");
        } else if let Ok(id) = word.parse::<MethodId>() {
            sign_in.providers.extend(Provider::preset(&id).filter(|_| sign_in.provider(word).is_none()));
            sign_in.methods.push(id);
        }
    }
    sign_in
}

fn provider(item: Item<'_>) -> Option<Provider> {
    let refuse = |problem: String| item.error(problem, "Choose another name, such as `university`.");
    let id = item.key.parse::<MethodId>().inspect_err(|error| refuse(format!("Under [providers], {error}."))).ok()?;
    if BUILT_IN.contains(&item.key) {
        refuse(format!("`{id}` is one of Sayso's own ways to sign in, and cannot name a provider."));
        return None;
    }
    let (table, preset) = (item.table(&["name", "issuer", "email_domains"])?, Provider::preset(&id));
    let setting = |key: &str, example: &str| if preset.is_some() { table.get(key) } else { table.need(key, example) };
    let name = setting("name", "name = \"Harbour University\"").and_then(|item| item.text()).map(str::to_owned);
    let issuer = setting("issuer", "issuer = \"https://login.example.org\"").and_then(issuer);
    let email_domains = table.list("email_domains").into_iter().filter_map(domain).collect();
    let (preset_name, preset_issuer) = preset.map(|preset| (preset.name, preset.issuer)).unzip();
    Some(Provider { id, name: name.or(preset_name)?, issuer: issuer.or(preset_issuer)?, email_domains })
}

/// It stays as it is written, since the provider's tokens must name it letter for letter.
fn issuer(item: Item<'_>) -> Option<String> {
    let text = item.text()?;
    let is_bare = |url: Url| url.username().is_empty() && url.password().or(url.query()).or(url.fragment()).is_none();
    let (problem, remedy) = if !is_secure_address(text) || !Url::parse(text).is_ok_and(is_bare) {
        ("must be an https:// address, with nothing after its path", "Copy it from the provider's own settings.")
    } else if text.contains("/.well-known/") {
        ("is the address of the provider's settings", "Keep only what comes before /.well-known/.")
    } else if ["common", "organizations", "consumers"]
        .iter()
        .any(|any| text.contains(&format!("microsoftonline.com/{any}")))
    {
        ("must name one Microsoft tenant", "Write it like \"https://login.microsoftonline.com/TENANT-ID/v2.0\".")
    } else {
        return Some(text.to_owned());
    };
    item.error(format!("`issuer` {problem}."), remedy);
    None
}

fn domain(item: Item<'_>) -> Option<String> {
    let domain = item.text()?.trim_start_matches('@').to_lowercase();
    if domain != ANY_DOMAIN && format!("someone@{domain}").parse::<Email>().is_err() {
        item.error(format!("`{domain}` is not a domain."), "List each in full, like \"example.org\".");
        return None;
    }
    Some(domain)
}

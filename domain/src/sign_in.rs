//! The ways to sign in that a program has chosen.

use crate::ids::{Email, MethodId};
use serde::{Deserialize, Serialize};

pub const ACCOUNT_NUMBER: &str = "account-number";
pub const EMAIL: &str = "email";
pub const GOOGLE: &str = "google";
/// Cloudflare Access. For staff only.
pub const ACCESS: &str = "access";
/// A link that works once. For staff only.
pub const LINK: &str = "link";
/// No provider can have one of these names.
pub const BUILT_IN: [&str; 4] = [ACCOUNT_NUMBER, EMAIL, ACCESS, LINK];
/// In [`Provider::email_domains`]: any address that the provider says it has verified.
pub const ANY_DOMAIN: &str = "*";

const GOOGLE_ISSUER: &str = "https://accounts.google.com";

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct SignIn {
    /// For participants, in the order in which they are offered.
    pub methods: Vec<MethodId>,
    /// Staff may use these whether or not they are among `methods`.
    pub providers: Vec<Provider>,
}

impl SignIn {
    pub fn offers(&self, method: &str) -> bool {
        self.methods.iter().any(|offered| offered.as_str() == method)
    }

    pub fn provider(&self, id: &str) -> Option<&Provider> {
        self.providers.iter().find(|provider| provider.id.as_str() == id)
    }
}

/// An OpenID Connect provider. Its client ID and secret belong to a deployment, and are not in git.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Provider {
    pub id: MethodId,
    /// As its button shows it.
    pub name: String,
    pub issuer: String,
    /// The domains for whose addresses its word is proof. In lower case.
    pub email_domains: Vec<String>,
}

/// What a provider says of someone's address.
#[derive(Debug, Clone, Default, Deserialize)]
pub struct AddressClaims {
    pub email: Option<String>,
    /// Some providers send it as text.
    pub email_verified: Option<serde_json::Value>,
    /// Microsoft's word for the same.
    pub xms_edov: Option<serde_json::Value>,
    /// The domain of a Google Workspace account.
    pub hd: Option<String>,
}

impl Provider {
    /// The settings that a provider of this name needs no table for.
    pub fn preset(id: &MethodId) -> Option<Self> {
        let (name, issuer) = ("Google".to_owned(), GOOGLE_ISSUER.to_owned());
        (id.as_str() == GOOGLE).then(|| Self { id: id.clone(), name, issuer, email_domains: Vec::new() })
    }

    /// `GOOGLE_CLIENT_ID` for `CLIENT_ID`.
    pub fn setting(&self, ending: &str) -> String {
        format!("{}_{ending}", self.id.as_str().to_uppercase().replace('-', "_"))
    }

    /// What `iss` may be in its tokens. Google's sometimes lacks the scheme.
    pub fn issuers(&self) -> Vec<&str> {
        let bare = self.issuer.strip_prefix("https://").filter(|_| self.issuer == GOOGLE_ISSUER);
        bare.into_iter().chain([self.issuer.as_str()]).collect()
    }

    pub fn can_prove_addresses(&self) -> bool {
        self.id.as_str() == GOOGLE || !self.email_domains.is_empty()
    }

    /// Most providers let people type any address into their profile, so its word counts only where it runs the
    /// mailbox. Google goes on calling an outside address verified after it has changed hands.
    pub fn proven_address(&self, claims: &AddressClaims) -> Option<Email> {
        let address = plain_address(claims.email.as_deref()?)?;
        let domain = address.as_str().rsplit_once('@')?.1;
        let said = claims.email_verified.as_ref().or(claims.xms_edov.as_ref());
        let verified = said.map(|said| said == true || said == "true" || said == "1");
        let is_listed = |domain: &str| self.email_domains.iter().any(|listed| listed == domain);
        let is_googles = self.id.as_str() == GOOGLE
            && (["gmail.com", "googlemail.com"].contains(&domain)
                || claims.hd.as_ref().is_some_and(|hd| !hd.is_empty()));
        let is_proven = match verified {
            Some(true) => is_listed(domain) || is_listed(ANY_DOMAIN) || is_googles,
            Some(false) => false,
            // An organisation's provider often says nothing, since it gives the addresses out.
            None => is_listed(domain),
        };
        is_proven.then_some(address)
    }
}

/// An address that another system vouches for. What is tidied away from a typed one could here be another mailbox.
pub fn plain_address(text: &str) -> Option<Email> {
    text.parse::<Email>().ok().filter(|address| address.as_str() == text.to_ascii_lowercase())
}

/// HTTPS, or this machine, where a developer runs a provider.
pub fn is_secure_address(url: &str) -> bool {
    let is_local = |rest: &str| {
        let authority = rest.split('/').next().unwrap_or_default();
        let (host, port) = authority.split_once(':').unwrap_or((authority, "80"));
        ["127.0.0.1", "localhost"].contains(&host) && port.parse::<u16>().is_ok()
    };
    url.starts_with("https://") || url.strip_prefix("http://").is_some_and(is_local)
}

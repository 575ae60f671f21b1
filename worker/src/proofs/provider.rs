//! OpenID Connect's code flow, with state, nonce and PKCE. The provider sends the browser to a static page, which
//! posts the answer here, so no route takes a request from another site, and none redirects.

use super::{
    Proof, Purpose, SignUp,
    discovery::{self, Client, Endpoints},
    expect_offered, failed, signed,
    store::{self, Visit},
};
use crate::{
    auth::{attempts, secrets::keyed_hash},
    http::{Call, Error, Result},
    platform::{
        Url,
        remote::{Question, unusable},
    },
};
use base64ct::{Base64, Base64UrlUnpadded, Encoding};
use chrono::TimeDelta;
use rand::rngs::OsRng;
use sayso_domain::{
    api::auth::{ProviderAnswer, ProviderPage, ProviderRequest},
    attempts::Attempt,
    id_token::{Expected, IdClaims},
    ids::{Checksum, MethodId, random_hex},
    sign_in::{AddressClaims, Provider},
};
use serde::Deserialize;
use sha2::{Digest, Sha256};
use worker::url::form_urlencoded;

const COOKIE: &str = "__Host-sayso-visit";
const LIFETIME: TimeDelta = TimeDelta::minutes(60);

/// All come from the state and from a cookie, so an answer is of use only in the browser that asked.
struct Secrets {
    key: Checksum,
    nonce: String,
    verifier: String,
}

impl Secrets {
    fn new(call: &Call, browser: &str, state: &str) -> Result<Self> {
        let both = format!("{browser} {state}");
        let (nonce, verifier) = (keyed_hash(&call.env, "nonce", &both)?, keyed_hash(&call.env, "pkce", &both)?);
        Ok(Self { key: Checksum::of(both), nonce, verifier })
    }
}

async fn offered(call: &Call, purpose: &Purpose<'_>, id: &MethodId) -> Result<(Provider, Client, Endpoints)> {
    expect_offered(call, purpose, id.as_str()).await?;
    let provider =
        call.catalog().await?.sign_in.provider(id.as_str()).cloned().ok_or_else(|| Error::not_found("provider"))?;
    let (client, endpoints) = (Client::at(&call.env, &provider)?, discovery::endpoints(&provider).await?);
    Ok((provider, client, endpoints))
}

fn redirect_uri(call: &Call) -> String {
    format!("{}/callback/", call.origin())
}

pub async fn start(call: &Call, purpose: &Purpose<'_>, request: ProviderRequest) -> Result<ProviderPage> {
    let sign_up = Some(SignUp::new(call, &request.language, request.sign_up).await?);
    attempts::spend(call, Attempt::Provider).await?;
    let (provider, client, endpoints) = offered(call, purpose, &request.provider).await?;
    // One that is there stays, so that a second tab does not spoil the first one's visit.
    let browser = call.cookie(COOKIE).filter(|value| value.parse::<Checksum>().is_ok());
    let browser = browser.unwrap_or_else(|| random_hex::<32>(&mut OsRng));
    let state = format!("{}.{}.{}", purpose.name(), request.language, random_hex::<16>(&mut OsRng));
    let secrets = Secrets::new(call, &browser, &state)?;
    let url =
        Url::new(&endpoints.authorization_endpoint).map_err(|_| unusable(&provider.issuer, "names no sign-in page"))?;
    url.add_to_query([
        ("response_type", "code"),
        ("client_id", &client.id),
        ("redirect_uri", &redirect_uri(call)),
        ("scope", if provider.can_prove_addresses() { "openid email" } else { "openid" }),
        ("state", &state),
        ("nonce", &secrets.nonce),
        ("code_challenge", &Base64UrlUnpadded::encode_string(&Sha256::digest(&secrets.verifier))),
        ("code_challenge_method", "S256"),
    ]);
    url.add_to_query(prompt(purpose, &provider).map(|prompt| ("prompt", prompt)));
    let visit = Visit { provider: provider.id, sign_up };
    store::add_visit(&call.db()?, purpose, &secrets.key, &visit, call.now + LIFETIME).await?;
    call.set_cookie(COOKIE, &browser, LIFETIME);
    Ok(ProviderPage { url: url.href() })
}

/// On a shared device, the provider must not quietly answer for whoever used it last. Not all can offer a choice.
fn prompt(purpose: &Purpose<'_>, provider: &Provider) -> Option<&'static str> {
    let offers_choice = ["https://accounts.google.com", "https://login.microsoftonline.com/"];
    if offers_choice.iter().any(|start| provider.issuer.starts_with(start)) {
        return Some("select_account");
    }
    (!matches!(purpose, Purpose::Staff)).then_some("login")
}

pub async fn finish(call: &Call, purpose: &Purpose<'_>, answer: ProviderAnswer) -> Result<Proof> {
    let (db, secrets) = (call.db()?, Secrets::new(call, &call.cookie(COOKIE).unwrap_or_default(), &answer.state)?);
    let visit =
        attempts::limited(call, purpose.attempt(), store::spend_visit(&db, purpose, &secrets.key, call.now)).await?;
    let visit =
        visit.ok_or_else(|| failed("The state is not that of a sign-in which this browser began in the last hour."))?;
    let (provider, client, endpoints) = offered(call, purpose, &visit.provider).await?;
    // Otherwise one provider could be sent the code that another gave.
    if answer.iss.is_some_and(|issuer| !provider.issuers().contains(&issuer.as_str())) {
        return Err(failed("The answer comes from another issuer."));
    }
    let (id_token, access_token) = redeem(call, &client, &endpoints, &answer.code, &secrets.verifier).await?;
    let expected = Expected { issuers: &provider.issuers(), audience: &client.id, nonce: Some(&secrets.nonce) };
    let (subject, IdClaims { mut address, .. }) =
        signed::verify(&id_token, &endpoints.jwks_uri, &expected, call.now).await?;
    if let Some((url, token)) = endpoints.userinfo_endpoint.zip(access_token)
        && address.email.is_none()
        && provider.can_prove_addresses()
    {
        address = ask_address(&url, &token, &subject).await?;
    }
    let proof =
        Proof::of(provider.id.as_str(), keyed_hash(&call.env, "oidc", &format!("{} {subject}", provider.issuer))?);
    Ok(Proof { email: provider.proven_address(&address), sign_up: visit.sign_up, ..proof })
}

/// Gives the ID token, and the access token.
async fn redeem(
    call: &Call,
    client: &Client,
    endpoints: &Endpoints,
    code: &str,
    verifier: &str,
) -> Result<(String, Option<String>)> {
    #[derive(Deserialize)]
    struct Reply {
        id_token: Option<String>,
        access_token: Option<String>,
        error: Option<String>,
    }
    let redirect_uri = redirect_uri(call);
    let mut form = vec![
        ("grant_type", "authorization_code"),
        ("code", code),
        ("redirect_uri", &redirect_uri),
        ("code_verifier", verifier),
    ];
    // A client is registered for the header unless it asks otherwise.
    let methods = &endpoints.token_endpoint_auth_methods_supported;
    let authorization = if methods.is_empty() || methods.iter().any(|method| method == "client_secret_basic") {
        let [id, secret] = [&client.id, &client.secret]
            .map(|text| form_urlencoded::byte_serialize(text.as_bytes()).collect::<String>());
        Some(format!("Basic {}", Base64::encode_string(format!("{id}:{secret}").as_bytes())))
    } else {
        form.extend([("client_id", client.id.as_str()), ("client_secret", &client.secret)]);
        None
    };
    let form = Some(serde_urlencoded::to_string(form).map_err(Error::internal)?);
    match (Question { url: &endpoints.token_endpoint, authorization, form }).ask().await? {
        (200, Reply { id_token: Some(id_token), access_token, .. }) => Ok((id_token, access_token)),
        (_, Reply { error: Some(error), .. }) if error == "invalid_client" => {
            Err(Error::misconfigured("The provider does not accept this deployment's client ID and secret."))
        }
        (status, Reply { error, .. }) => {
            Err(failed(format!("The provider gave no ID token: {status} {:.40}", error.unwrap_or_default())))
        }
    }
}

/// By the standard, the address need not be in the ID token.
async fn ask_address(url: &str, access_token: &str, subject: &str) -> Result<AddressClaims> {
    let question = Question { url, authorization: Some(format!("Bearer {access_token}")), form: None };
    match question.ask::<IdClaims>().await? {
        (200, claims) if claims.sub.as_deref() == Some(subject) => Ok(claims.address),
        (200, _) => Err(failed("The provider gave the details of someone else.")),
        (status, _) => Err(unusable(url, &format!("answered {status}"))),
    }
}

//! The hosts that an environment's routes claim. Sayso needs a whole host, so paths make no difference.

use crate::cloudflare::config::Settings;

pub fn share_a_host(one: &Settings, other: &Settings) -> bool {
    hosts(one).any(|a| hosts(other).any(|b| covers(&a, &b) || covers(&b, &a)))
}

fn hosts(settings: &Settings) -> impl Iterator<Item = String> {
    settings.routes.iter().chain(&settings.route).filter_map(|route| {
        let pattern = route.get("pattern").unwrap_or(route).as_str()?.trim().to_lowercase();
        let rest = pattern.split_once("://").map_or(pattern.as_str(), |(_, rest)| rest);
        Some(rest.split(['/', ':']).next()?.trim_end_matches('.').to_owned())
    })
}

fn covers(pattern: &str, host: &str) -> bool {
    pattern.strip_prefix('*').map_or(pattern == host, |ending| host.ends_with(ending))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn routes_are_compared_by_host_however_they_are_written() {
        let own: Settings = toml::from_str("routes = ['study.example.org/*']").unwrap();
        for (line, is_shared) in [
            ("routes = [{ pattern = 'study.example.org/*', zone_name = 'example.org' }]", true),
            ("routes = [{ pattern = 'Study.example.org', custom_domain = true }]", true),
            ("route = 'https://study.example.org/api/*'", true),
            ("route = '*.example.org/*'", true),
            ("route = '*.study.example.org/*'", false),
            ("route = 'staging.study.example.org/*'", false),
            ("routes = []", false),
        ] {
            let other: Settings = toml::from_str(line).unwrap();
            assert_eq!([share_a_host(&own, &other), share_a_host(&other, &own)], [is_shared; 2], "{line}");
        }
    }
}

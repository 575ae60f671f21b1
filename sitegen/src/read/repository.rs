//! Where a program lives at its git host, so that the console can link to it.

use super::settings::{Item, Table};
use ammonia::Url;
use sayso_domain::api::sources::Repository;

pub fn read(settings: &Table<'_>) -> Option<Repository> {
    let [branch, folder] = ["branch", "folder"].map(|key| settings.get(key));
    let Some(repository) = settings.get("repository") else {
        for item in branch.iter().chain(&folder) {
            item.error(format!("`{}` has no effect without `repository`.", item.key), "Add that, or remove this.");
        }
        return None;
    };
    let (branch, folder) = (branch.and_then(path), folder.filter(|item| !item.is_blank()).and_then(path));
    Some(Repository {
        url: page(repository)?,
        branch: branch.unwrap_or("main".into()),
        folder: folder.unwrap_or_default(),
    })
}

fn page(item: Item<'_>) -> Option<String> {
    let is_page = |url: &Url| {
        let is_bare = url.username().is_empty() && url.password().is_none() && url.query().or(url.fragment()).is_none();
        url.scheme() == "https" && is_bare && url.path().len() > 1
    };
    let url = Url::parse(item.text()?).ok().filter(is_page);
    if url.is_none() {
        item.error(
            "`repository` must be the address of its web page, with no user name or token in it.",
            "Write it like \"https://github.com/our-team/our-study\".",
        );
    }
    Some(url?.as_str().trim_end_matches('/').trim_end_matches(".git").to_owned())
}

fn path(item: Item<'_>) -> Option<String> {
    let text = item.text()?.replace('\\', "/");
    let parts: Vec<&str> = text.split('/').filter(|part| !["", "."].contains(part)).collect();
    if parts.contains(&"..") {
        item.error(format!("`{}` cannot hold `..`.", item.key), "Name it as the git host shows it.");
    }
    Some(parts.join("/"))
}

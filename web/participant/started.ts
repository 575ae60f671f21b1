// Shows the controls that need the page's script. On a slow line the page is there first.
document.documentElement.toggleAttribute("data-started", true);

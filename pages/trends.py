from pages.common import shell

shell.enter()

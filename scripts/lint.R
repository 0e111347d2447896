# Runs lintr on the files given as arguments. The client's reference has code in
# its comments, and the client is one closure, so that it adds one name to the user's.
linters <- lintr::linters_with_defaults(
  line_length_linter = lintr::line_length_linter(120), commented_code_linter = NULL, cyclocomp_linter = NULL
)
lints <- unlist(lapply(commandArgs(TRUE), lintr::lint, linters = linters), recursive = FALSE)
for (lint in lints) print(lint)
quit(status = min(1, length(lints)))

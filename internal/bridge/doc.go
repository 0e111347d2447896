// Package bridge makes a plugin of a program in any language. Such programs
// block on the objective, keep global state and never expect to be unwound, so
// each gets one run at a time, over two pipes. docs/languages.md has the protocol.
package bridge

// Package version names this release of ertbench.
package version

// Number is the release. It is written into manifests and study outputs.
const Number = "0.1.0"

package host

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/protocol/params"
	"github.com/ertbench/ertbench/protocol"
)

// An Algorithm is a Spec made definite: found, described and checked.
type Algorithm struct {
	Label    string
	Path     string
	Checksum string
	Info     *protocol.Algorithm
	// Params holds every parameter, defaults included.
	Params map[string]string

	file os.FileInfo // as it was when Checksum was taken
}

// Unchanged makes sure that the plugin's file is still the one with Checksum.
// A rebuild during a run would otherwise mix two algorithms under one name.
func (a *Algorithm) Unchanged() error {
	if now, err := os.Stat(a.Path); err == nil && now.Size() == a.file.Size() && now.ModTime().Equal(a.file.ModTime()) {
		return nil
	}
	if sum, err := Checksum(a.Path); err != nil || sum != a.Checksum {
		return fmt.Errorf("the plugin %s was changed or removed during the run; the trials stored so far are the old one's, so repeat the command to go on", a.Path)
	}
	return nil
}

// Accepts reports whether the algorithm declares that it works in a dimension.
func (a *Algorithm) Accepts(dim int) bool {
	return dim >= int(a.Info.MinDim) && (a.Info.MaxDim == 0 || dim <= int(a.Info.MaxDim))
}

// DimRange names the dimensions that the algorithm declares.
func (a *Algorithm) DimRange() string {
	if a.Info.MaxDim == 0 {
		return fmt.Sprintf("%d or more dimensions", max(1, a.Info.MinDim))
	}
	return fmt.Sprintf("%d to %d dimensions", max(1, a.Info.MinDim), a.Info.MaxDim)
}

// FaultyDeclaration starts the Cause of a plugin that runs, but describes itself wrongly.
const FaultyDeclaration = "has a faulty declaration: "

// A Resolver finds algorithms. It asks each plugin for its description once.
type Resolver struct {
	Config  Config
	plugins map[string]described
}

type described struct {
	algorithms []*protocol.Algorithm
	err        error
}

// Describe returns the algorithms of the plugin at a path.
func (r *Resolver) Describe(ctx context.Context, path string) ([]*protocol.Algorithm, error) {
	d, ok := r.plugins[path]
	if !ok {
		if d.algorithms, d.err = describe(ctx, path, r.Config); d.err != nil {
			d.err = fmt.Errorf("the plugin %s %w", path, d.err)
		}
		if r.plugins == nil {
			r.plugins = map[string]described{}
		}
		r.plugins[path] = d
	}
	return d.algorithms, d.err
}

func describe(ctx context.Context, path string, config Config) ([]*protocol.Algorithm, error) {
	p, err := Start(ctx, path, config)
	if err != nil {
		return nil, err
	}
	defer p.Kill()
	d, err := p.Describe()
	if err != nil {
		return nil, err
	}
	if len(d.Algorithms) == 0 {
		return nil, p.Blame(FaultyDeclaration + "it lists no algorithm")
	}
	for i, a := range d.Algorithms {
		if err := params.CheckDeclaration(a); err != nil {
			return nil, p.Blame(FaultyDeclaration + OneLine(err.Error()))
		}
		if named(d.Algorithms[:i], a.Name) != nil {
			return nil, p.Blame(FaultyDeclaration + "it lists " + a.Name + " twice")
		}
	}
	return d.Algorithms, nil
}

func named(algorithms []*protocol.Algorithm, name string) *protocol.Algorithm {
	if i := slices.IndexFunc(algorithms, func(a *protocol.Algorithm) bool { return a.Name == name }); i >= 0 {
		return algorithms[i]
	}
	return nil
}

func names(algorithms []*protocol.Algorithm) (all []string) {
	for _, a := range algorithms {
		all = append(all, a.Name)
	}
	return all
}

// Resolve finds the algorithm of a spec and checks its parameters. The error is
// a usage error if the spec is wrong, and a Fault if the plugin is.
func (r *Resolver) Resolve(ctx context.Context, text string) (*Algorithm, error) {
	spec, err := ParseSpec(text)
	if err != nil {
		return nil, err
	}
	return r.ResolveSpec(ctx, spec)
}

// ResolveSpec is Resolve for a spec that is already parsed.
func (r *Resolver) ResolveSpec(ctx context.Context, spec Spec) (a *Algorithm, err error) {
	a = &Algorithm{Label: spec.Label}
	if a.Path, a.Info, err = r.find(ctx, spec); err != nil {
		return nil, err
	}
	if a.Params, err = params.Resolve(a.Info, spec.Params); err != nil {
		return nil, fmt.Errorf("%s: %w", a.Info.Name, err)
	}
	if len(spec.Params) > 0 {
		if err := r.check(ctx, a); err != nil {
			return nil, err
		}
		a.Label = cmp.Or(a.Label, a.Info.Name+":"+strings.Join(spec.given, ","))
	}
	a.Label = cmp.Or(a.Label, a.Info.Name)
	if a.file, err = os.Stat(a.Path); err == nil {
		a.Checksum, err = Checksum(a.Path)
	}
	return a, err
}

func (r *Resolver) check(ctx context.Context, a *Algorithm) error {
	p, err := Start(ctx, a.Path, r.Config)
	problem := ""
	if err == nil {
		defer p.Kill()
		problem, err = p.Check(a.Info.Name, a.Params)
	}
	if err != nil {
		return fmt.Errorf("the plugin %s %w", a.Path, err)
	}
	if problem != "" {
		return usage.Errorf("%s: %s", a.Info.Name, problem)
	}
	return nil
}

func (r *Resolver) find(ctx context.Context, spec Spec) (string, *protocol.Algorithm, error) {
	path := spec.Plugin
	if !IsPath(path) {
		installed := Installed()
		i := slices.IndexFunc(installed, func(path string) bool { return ShortName(path) == spec.Plugin })
		if i < 0 {
			return r.search(ctx, installed, spec.Plugin)
		}
		path = installed[i]
	}
	path, err := checkFile(path)
	if err != nil {
		return "", nil, err
	}
	algorithms, err := r.Describe(ctx, path)
	switch a := named(algorithms, cmp.Or(spec.Name, ShortName(path))); {
	case err != nil || a != nil:
		return path, a, err
	case spec.Name != "":
		return "", nil, fmt.Errorf("%s: %w", spec.Plugin, usage.Unknown("algorithm", spec.Name, names(algorithms)))
	case len(algorithms) > 1:
		return "", nil, usage.Errorf("%s holds several algorithms; choose one as in %[1]s@%s (it has %s)", spec.Plugin, algorithms[0].Name, strings.Join(names(algorithms), ", "))
	}
	return path, algorithms[0], nil
}

// search looks for an algorithm that has no plugin of its own name.
func (r *Resolver) search(ctx context.Context, installed []string, name string) (string, *protocol.Algorithm, error) {
	var known []string
	for _, path := range installed {
		// Another plugin's fault is reported when that plugin is asked for.
		algorithms, err := r.Describe(ctx, path)
		if _, isFault := errors.AsType[*Fault](err); err != nil && !isFault {
			return "", nil, err
		}
		if a := named(algorithms, name); a != nil {
			return path, a, nil
		}
		known = append(known, names(algorithms)...)
	}
	if _, err := checkFile(name); err == nil {
		return "", nil, usage.Errorf("unknown algorithm %q (for the file in this folder, write ./%[1]s)", name)
	}
	if len(installed) == 0 {
		return "", nil, usage.Errorf("unknown algorithm %q: no plugin is installed in %s (run make build, or set ERTBENCH_PLUGIN_PATH)", name, strings.Join(SearchPath(), ", "))
	}
	return "", nil, usage.Unknown("algorithm", name, known)
}

// Checksum returns the SHA-256 sum of a file.
func Checksum(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	sum := sha256.New()
	if _, err := io.Copy(sum, file); err != nil {
		return "", err
	}
	return hex.EncodeToString(sum.Sum(nil)), nil
}

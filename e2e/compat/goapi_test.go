//go:build unix

package compat

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/ertbench/ertbench/internal/base/testenv"
)

const module = "github.com/ertbench/ertbench"

// goAPI lists what the public packages export, as Go's own api/ files do. Unlike
// apidiff's export data, such a list can be read, and does not age with the compiler.
func goAPI(t *testing.T) (facts []string) {
	cmd := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}}\t{{.Name}}\t{{.Export}}", "./...")
	cmd.Dir = testenv.Root()
	listing := testenv.Exec(t, cmd)
	if listing.Code != 0 {
		t.Fatal(listing.Stderr)
	}
	exports := map[string]string{}
	var public []string
	for line := range strings.Lines(listing.Stdout) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		path := fields[0]
		exports[path] = fields[2]
		if strings.HasPrefix(path, module) && !strings.Contains(path, "/internal/") && fields[1] != "main" && fields[2] != "" {
			public = append(public, path)
		}
	}
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, path := range public {
		p, err := packages.Import(path)
		must(t, err)
		for _, name := range p.Scope().Names() {
			if object := p.Scope().Lookup(name); object.Exported() {
				for _, fact := range describe(object) {
					facts = append(facts, strings.ReplaceAll(path+"."+name+fact, module+"/", ""))
				}
			}
		}
	}
	return facts
}

func describe(object types.Object) (facts []string) {
	switch o := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf(" const %s = %s", typeText(o.Type()), o.Val().ExactString())}
	case *types.Func:
		return []string{" " + typeText(o.Type())}
	case *types.Var:
		return []string{" var " + typeText(o.Type())}
	}
	named := object.Type()
	if types.Comparable(named) {
		facts = append(facts, " is comparable")
	}
	switch under := named.Underlying().(type) {
	case *types.Struct:
		facts = append(facts, " struct")
		for field := range under.Fields() {
			if field.Exported() {
				facts = append(facts, "."+field.Name()+map[bool]string{true: " embedded ", false: " "}[field.Embedded()]+typeText(field.Type()))
			}
		}
	case *types.Interface:
		// One more method breaks every implementation, unless those must embed one of ours.
		var names []string
		sealed := false
		for method := range under.Methods() {
			names, sealed = append(names, method.Name()), sealed || !method.Exported()
		}
		if !sealed {
			facts = append(facts, " asks only for "+strings.Join(names, ", "))
		}
	default:
		facts = append(facts, " "+typeText(under))
	}
	values := types.NewMethodSet(named)
	for _, set := range []*types.MethodSet{values, types.NewMethodSet(types.NewPointer(named))} {
		for selection := range set.Methods() {
			method := selection.Obj()
			onValue := values.Lookup(method.Pkg(), method.Name()) != nil
			if method.Exported() && (set == values || !onValue || !*record) {
				facts = append(facts, "."+method.Name()+map[bool]string{true: " ", false: " on a pointer "}[set == values]+typeText(method.Type()))
			}
		}
	}
	return facts
}

// typeText leaves out the names of parameters, which no caller depends on.
func typeText(t types.Type) string {
	signature, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, nil)
	}
	list := func(tuple *types.Tuple) string {
		var texts []string
		for v := range tuple.Variables() {
			texts = append(texts, typeText(v.Type()))
		}
		return strings.Join(texts, ", ")
	}
	return fmt.Sprintf("func(%s%s) (%s)", list(signature.Params()), map[bool]string{true: "..."}[signature.Variadic()], list(signature.Results()))
}

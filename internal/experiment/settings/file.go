package settings

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"
	"github.com/spf13/pflag"

	"github.com/ertbench/ertbench/internal/base/textfile"
	"github.com/ertbench/ertbench/internal/base/usage"
)

// maxFileBytes keeps a data file that is given by mistake from being read whole.
const maxFileBytes = 16 << 20

const backslashHint = " (put a path with backslashes in single quotes)"

// aliases are the other names that a key may have in a file.
var aliases = map[string]string{"algorithms": "alg", "algorithm": "alg", "algs": "alg", "options": "sbatch"}

func (s *Settings) readFile(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return usage.Errorf("cannot read the experiment file: %w (an algorithm is given with --alg)", err)
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err != nil {
		return usage.Errorf("cannot read the experiment file: %w", err)
	} else if len(text) > maxFileBytes {
		return usage.Errorf("%s is larger than %d MB, so it is no experiment file", path, maxFileBytes>>20)
	}
	return s.parse(path, text)
}

// A file is an experiment file being applied.
type file struct {
	*Settings
	path  string
	lines []string
	slips map[string]string
}

func (s *Settings) parse(path string, raw []byte) error {
	decoded, err := io.ReadAll(textfile.NewReader(bytes.NewReader(raw)))
	if err != nil {
		return usage.Errorf("%s: %w", path, err)
	}
	// A comment may be in any encoding. In a value, the replacement is refused below.
	text := strings.ToValidUTF8(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(decoded)), "\uFFFD")
	lines := strings.Split(strings.TrimRight(text, "\x1a"), "\n")
	f := &file{s, path, lines, slipsIn(lines)}
	var table map[string]any
	if _, err := toml.Decode(strings.Join(f.lines, "\n"), &table); err != nil {
		return f.syntaxError(err)
	}
	if slurm, ok := table["slurm"].(map[string]any); ok {
		delete(table, "slurm")
		if err := f.apply(slurm, s.SlurmFlags); err != nil {
			return err
		}
	}
	return f.apply(table, s.Flags)
}

func (f *file) syntaxError(err error) error {
	syntax, ok := errors.AsType[toml.ParseError](err)
	if !ok {
		return usage.Errorf("%s: %w", f.path, err)
	}
	number := min(max(1, syntax.Position.Line), len(f.lines))
	hint := ""
	key, value, isAssignment := strings.Cut(f.lines[number-1], "=")
	switch value = strings.TrimSpace(value); {
	case strings.ContainsAny(value, "“”‘’"):
		hint = " (use straight quotes)"
	case strings.Contains(value, `\`):
		hint = backslashHint
	case isAssignment && value != "" && !strings.ContainsAny(value, `"'[{`) && !strings.Contains(syntax.Message, "already"):
		value, _, _ = strings.Cut(value, "#")
		hint = fmt.Sprintf(" (text goes in quotes: %s = %q)", strings.TrimSpace(key), strings.TrimSpace(value))
	}
	return usage.Errorf("%s, line %d: %s%s", f.path, number, syntax.Message, hint)
}

// thousandsDot finds a bare number such as 10.000, which TOML would read as ten.
var thousandsDot = regexp.MustCompile(`^[^="'#]*=[^="'#{]*\b[1-9]\d{0,2}\.\d{3}\b`)

// line returns the number of the line on which a key stands, or 0.
func (f *file) line(key string) int {
	pattern := regexp.MustCompile(`^\s*(\[+\s*)?(slurm\.)?["']?` + regexp.QuoteMeta(key) + `["']?\s*[=.\]]`)
	return slices.IndexFunc(f.lines, pattern.MatchString) + 1
}

// where names a key's place for a message.
func (f *file) where(key string) string {
	if line := f.line(key); line > 0 {
		return fmt.Sprintf("%s, line %d", f.path, line)
	}
	return f.path
}

// apply sets the flags that the command line has left alone.
func (f *file) apply(table map[string]any, flags *pflag.FlagSet) error {
	// Each of these two chooses the instances, so either flag overrides both keys.
	instancesGiven := flags.Changed("year") || flags.Changed("instances")
	for _, key := range slices.Sorted(maps.Keys(table)) {
		name := strings.ReplaceAll(key, "_", "-")
		if alias, ok := aliases[name]; ok {
			name = alias
		}
		flag := flags.Lookup(name)
		if flag == nil {
			return fmt.Errorf("%s: %w", f.where(key), f.unknownKey(key, name, flags))
		}
		if name == redo {
			return usage.Errorf("%s: redo would discard the trials at every start; give it as the flag --redo", f.where(key))
		}
		if earlier, twice := f.origins[name]; twice {
			return usage.Errorf("%s: %s repeats the setting of %s", f.where(key), key, earlier)
		}
		if flag.Changed || instancesGiven && (name == "year" || name == "instances") {
			continue
		}
		f.origins[name] = f.where(key)
		if line := f.line(key); line > 0 && flag.Value.Type() != "DELTA" && thousandsDot.MatchString(f.lines[line-1]) {
			return usage.Errorf("%s: %s: a dot is read as a decimal point; write the number without it", f.where(key), key)
		}
		if err := f.set(flag, table[key]); err != nil {
			return usage.Errorf("%s: %s: %w", f.where(key), key, err)
		}
	}
	return nil
}

func (f *file) unknownKey(key, name string, flags *pflag.FlagSet) error {
	switch {
	case f.Flags.Lookup(name) != nil:
		return usage.Errorf("the key %q belongs above the table [slurm]", key)
	case f.SlurmFlags.Lookup(name) != nil:
		return usage.Errorf("the key %q belongs in a table [slurm]", key)
	}
	var known []string
	flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Name != redo {
			known = append(known, flag.Name)
		}
	})
	if flags == f.Flags {
		known = append(known, "algorithms", "slurm")
	}
	return usage.Unknown("key", key, known)
}

func (f *file) set(flag *pflag.Flag, value any) error {
	items, isList := value.([]any)
	if tables, ok := value.([]map[string]any); ok {
		for _, table := range tables {
			items, isList = append(items, table), true
		}
	}
	_, repeats := flag.Value.(repeatable)
	switch {
	case !isList:
		items = []any{value}
	case len(items) == 0 && !repeats:
		return errors.New("the list is empty")
	case !repeats && flag.Value.Type() != "LIST":
		return errors.New("it takes one value, not a list")
	}
	var texts []string
	for _, item := range items {
		text, err := f.text(flag.Name, item)
		if err != nil {
			return err
		}
		texts = append(texts, text)
	}
	if !repeats {
		texts = []string{strings.Join(texts, ",")}
	}
	for _, text := range texts {
		if err := flag.Value.Set(text); errors.Is(err, strconv.ErrSyntax) {
			return fmt.Errorf("%q is neither true nor false", text)
		} else if err != nil {
			return err
		}
		flag.Changed = true
	}
	return nil
}

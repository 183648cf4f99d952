package tracefile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// layout is what a manifest says of a table's columns. Its words either stand for the columns in order, as in
// `time id x y`, or give roles to some headings, as in `id=bus time(ms)=clock`.
type layout struct {
	words []string
	named bool
}

// noColumn skips a column of a layout in order, and in a named one says that a role has none.
const noColumn = "-"

func parseLayout(text string) layout {
	return layout{words: strings.Fields(strings.ReplaceAll(text, ",", " ")), named: text == "" || strings.Contains(text, "=")}
}

func (l layout) invalid() error {
	return fmt.Errorf("the layout %q is not BonnMotion, nor all the columns in order, such as `time id x y` or `id - lat lon` with - for one to skip, "+
		"nor roles for some headings, such as `id=bus time(ms)=clock`", strings.Join(l.words, " "))
}

// check refuses a layout that no file could fit.
func (l layout) check() error {
	var given [roles]bool
	for _, word := range l.words {
		name, heading, _ := strings.Cut(word, "=")
		c := readHeading(name)
		switch {
		case l.named && (c == nil || heading == "" || given[c.role]):
			return l.invalid()
		case c != nil:
			given[c.role] = true
		}
	}
	if l.named || given[xRole] && given[yRole] || given[longitudeRole] && given[latitudeRole] {
		return nil
	}
	return l.invalid()
}

// candidates are the columns that could take each role, the surest first.
type candidates [roles][]*column

func (c *candidates) add(found *column, index int) {
	if found == nil {
		return
	}
	found.index = index
	list := append(c[found.role], found)
	slices.SortStableFunc(list, func(a, b *column) int { return cmp.Compare(a.doubt, b.doubt) })
	c[found.role] = list
}

// place gives the roles of the surer pair of coordinates, and that pair's doubt.
func (c *candidates) place() (across, up role, doubt int, ok bool) {
	for _, pair := range [...][2]role{{xRole, yRole}, {longitudeRole, latitudeRole}} {
		if c[pair[0]] == nil || c[pair[1]] == nil {
			continue
		}
		if own := max(c[pair[0]][0].doubt, c[pair[1]][0].doubt); !ok || own < doubt {
			across, up, doubt, ok = pair[0], pair[1], own, true
		}
	}
	return across, up, doubt, ok
}

// apply reads a header under the layout. With a layout in order, the header may be nil.
func (l layout) apply(header []string) (all candidates, err error) {
	if !l.named {
		for i, word := range l.words {
			if c := readHeading(word); c != nil {
				all.add(c.over(header, i), i)
			}
		}
		return all, nil
	}
	var settled [roles]bool
	taken := map[int]bool{}
	for _, word := range l.words {
		name, heading, _ := strings.Cut(word, "=")
		c := readHeading(name)
		settled[c.role] = true
		if heading == noColumn {
			continue
		}
		i := findHeading(header, heading)
		if i < 0 {
			return all, fmt.Errorf("the layout names the column %.40q, but the headings are %s", heading, listSome(header, 30))
		}
		taken[i] = true
		all.add(c.over(header, i), i)
	}
	for i, name := range header {
		if c := readHeading(name); c != nil && !settled[c.role] && !taken[i] {
			all.add(c, i)
		}
	}
	return all, nil
}

// over puts a layout's word over a heading, whose unit holds unless the word has its own.
func (c *column) over(header []string, index int) *column {
	c.doubt += stated
	if index >= len(header) {
		return c
	}
	c.name = header[index]
	if c.unit != "" {
		return c
	}
	base, brackets := cutBrackets(c.name)
	words := splitWords(base)
	switch own := readHeading(c.name); {
	case own != nil && own.role == c.role:
		c.unit = own.unit
	case len(words) > 0 && brackets == "" && unitScales[c.role][words[len(words)-1]] != 0:
		c.unit = words[len(words)-1]
	case c.role == timeRole || angleScales[letters(brackets)] != 1:
		c.unit = brackets
	}
	c.scale = scaleOf(c.role, c.unit)
	return c
}

func (c *column) isStated() bool { return c.doubt < plain }

// findHeading takes a heading in any case and with any punctuation, or a column's number. It gives -1 for none.
func findHeading(header []string, wanted string) int {
	if i := slices.Index(header, wanted); i >= 0 {
		return i
	}
	if key := letters(wanted); key != "" {
		if i := slices.IndexFunc(header, func(name string) bool { return letters(name) == key }); i >= 0 {
			return i
		}
	}
	number, err := strconv.Atoi(wanted)
	if err != nil || number < 1 || number > len(header) {
		return -1
	}
	return number - 1
}

// settles reports whether the layout speaks of a role. One in order speaks of all.
func (l layout) settles(r role) bool {
	return !l.named || slices.ContainsFunc(l.words, func(word string) bool { return roleOfWord(word) == r })
}

// roleOfWord gives roles for a word that has none.
func roleOfWord(word string) role {
	name, _, _ := strings.Cut(word, "=")
	if c := readHeading(name); c != nil {
		return c.role
	}
	return roles
}

// with is the layout that also gives a role, perhaps with a unit, to the column at an index, or with -1 to none.
func (l layout) with(header []string, word string, index int) layout {
	words := slices.Clone(l.words)
	sameRole := func(old string) bool { return roleOfWord(old) == roleOfWord(word) }
	if l.named {
		return layout{append(slices.DeleteFunc(words, sameRole), word+"="+reference(header, index)), true}
	}
	for i := range words {
		if sameRole(words[i]) {
			words[i] = noColumn
		}
	}
	for len(words) <= index {
		words = append(words, noColumn)
	}
	if index >= 0 {
		words[index] = word
	}
	return layout{words: words}
}

// reference is a word by which findHeading finds a column.
func reference(header []string, index int) string {
	if index < 0 {
		return noColumn
	}
	for _, word := range [...]string{header[index], strings.Join(splitWords(header[index]), "_")} {
		if word != "" && word != noColumn && !strings.ContainsAny(word, " \t,=\"\\") && strconv.CanBackquote(word) && findHeading(header, word) == index {
			return word
		}
	}
	return strconv.Itoa(index + 1)
}

// String is the layout as a manifest has it.
func (l layout) String() string {
	return fmt.Sprintf("trace: {layout: %q}", strings.Join(l.words, " "))
}

func listSome(names []string, most int) string {
	var shown []string
	for _, name := range names[:min(len(names), most)] {
		shown = append(shown, fmt.Sprintf("%.40q", name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), len(names)-most)
	}
	return strings.Join(shown, ", ")
}

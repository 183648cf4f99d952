package quickrule

import (
	"slices"
	"strconv"
	"strings"
	"text/scanner"
)

type expression func(*Checker) value

func constant(v value) expression { return func(*Checker) value { return v } }

// parse gives an expression whose value is always unknown if the rule has syntax that it does not know.
// It checks no types, since the API server accepts no CRD whose rules have them wrong.
func parse(rule string) expression {
	var p parser
	p.Init(strings.NewReader(rule))
	p.Mode, p.Error = scanner.ScanIdents|scanner.ScanFloats, func(*scanner.Scanner, string) { p.failed = true }
	p.take()
	if e := p.conditional(); !p.failed && p.token == "" && !strings.Contains(rule, `\`) {
		return e
	}
	return constant(value{})
}

// parser has a method for each level of CEL's precedence.
type parser struct {
	scanner.Scanner
	token  string // the next one, or "" at the end
	failed bool
}

func (p *parser) take() string {
	taken, first := p.token, p.Scan()
	p.token = p.TokenText()
	switch pair := p.token + string(p.Peek()); {
	case first == '\'':
		for closed := false; !closed && !p.failed; {
			r := p.Next()
			p.token, closed, p.failed = p.token+string(r), r == '\'', r == scanner.EOF
		}
	case slices.Contains([]string{"&&", "||", "==", "!=", "<=", ">="}, pair):
		p.token += string(p.Next())
	}
	return taken
}

func (p *parser) accept(token string) bool {
	if p.failed || p.token != token {
		return false
	}
	p.take()
	return true
}

func (p *parser) expect(token string) { p.failed = !p.accept(token) || p.failed }

// closedBy reads an expression and the token after it.
func (p *parser) closedBy(token string) expression {
	defer p.expect(token)
	return p.conditional()
}

func (p *parser) conditional() expression {
	condition := p.logical("||", true, func() expression { return p.logical("&&", false, p.relation) })
	if !p.accept("?") {
		return condition
	}
	then, otherwise := p.closedBy(":"), p.conditional()
	return func(c *Checker) value {
		switch v := c.evaluate(condition); {
		case v.is(true):
			return c.evaluate(then)
		case v.is(false):
			return c.evaluate(otherwise)
		}
		return value{}
	}
}

// logical reads a chain of operands, of which the first that is decisive gives the result.
func (p *parser) logical(operator string, decisive bool, operand func() expression) expression {
	left := operand()
	if !p.accept(operator) {
		return left
	}
	right := p.logical(operator, decisive, operand)
	return func(c *Checker) value {
		switch v := c.evaluate(left); {
		case v.is(decisive):
			return v
		case v.is(!decisive):
			return c.evaluate(right)
		}
		return value{}
	}
}

func binary(name string, left, right expression) expression {
	return func(c *Checker) value { return applyToTwo(name, c.evaluate(left), c.evaluate(right)) }
}

func (p *parser) relation() expression {
	e := p.sum()
	for _, operator := range []string{"==", "!=", "<", "<=", ">", ">=", "in"} {
		if p.accept(operator) {
			return binary(operator, e, p.sum())
		}
	}
	return e
}

func (p *parser) sum() expression {
	e := p.negation()
	for p.accept("+") {
		e = binary("+", e, p.negation())
	}
	return e
}

func (p *parser) negation() expression {
	if !p.accept("!") {
		e, _ := p.member()
		return e
	}
	operand := p.negation()
	return func(c *Checker) value {
		v := c.evaluate(operand)
		v.truth = !v.truth
		return v
	}
}

// member reads a value with its fields, methods and indices. If it ends in a field, has says whether that is present.
func (p *parser) member() (e, has expression) {
	e, has = p.primary(), constant(value{})
	for {
		owner := e
		if p.accept("[") {
			e, has = binary("[", owner, p.closedBy("]")), constant(value{})
			continue
		}
		if !p.accept(".") {
			return e, has
		}
		name := p.take()
		if p.accept("(") {
			e, has = p.method(owner, name), constant(value{})
			continue
		}
		e = func(c *Checker) value { field, _ := c.evaluate(owner).field(name); return field }
		has = func(c *Checker) value { _, present := c.evaluate(owner).field(name); return present }
	}
}

func (p *parser) method(owner expression, name string) expression {
	if p.accept(")") {
		return func(c *Checker) value { return apply(name, c.evaluate(owner)) }
	}
	if !slices.Contains([]string{"all", "exists", "exists_one", "map"}, name) {
		return binary(name, owner, p.closedBy(")"))
	}
	item := p.take()
	p.expect(",")
	body := p.closedBy(")")
	return func(c *Checker) value {
		over := c.evaluate(owner)
		if over.kind != list {
			return value{}
		}
		results := make([]value, len(over.items))
		for i, v := range over.items {
			c.variables = append(c.variables, variable{item, v})
			results[i] = c.evaluate(body)
			c.variables = c.variables[:len(c.variables)-1]
		}
		return summarise(name, results)
	}
}

func (p *parser) primary() expression {
	token := p.take()
	n, notNumber := strconv.ParseFloat(token, 64)
	switch {
	case token == "" || p.failed:
		p.failed = true
		return constant(value{})
	case token == "(":
		return p.closedBy(")")
	case token == "[":
		return p.list()
	case token[0] == '\'':
		return constant(value{kind: text, text: token[1 : len(token)-1]})
	case notNumber == nil:
		return constant(numberOf(n))
	case token == "has" && p.accept("("):
		defer p.expect(")")
		_, has := p.member()
		return has
	case p.accept("("):
		argument := p.closedBy(")")
		return func(c *Checker) value { return apply(token, c.evaluate(argument)) }
	}
	return func(c *Checker) value {
		for _, v := range slices.Backward(c.variables) {
			if v.name == token {
				return v.value
			}
		}
		return value{}
	}
}

func (p *parser) list() expression {
	items := []expression{p.conditional()}
	for p.accept(",") {
		items = append(items, p.conditional())
	}
	p.expect("]")
	return func(c *Checker) value {
		v := value{kind: list, items: make([]value, len(items))}
		for i, item := range items {
			if v.items[i] = c.evaluate(item); v.items[i].kind == unknown {
				return value{}
			}
		}
		return v
	}
}

package document

import (
	"fmt"
	"strings"
	"testing"

	"simbench/internal/testkit"
)

// Every key is named after its line, and in each table the keys' last letters run backwards through the alphabet.
const awkward = `z1 = 1
y2.z2 = """
[not a table]
x9 = 3"""
x5 = [ # a comment with ] in it
  { z6 = 1, y6 = 2 },
  { z7 = [[1],
    [2]], y8 = 3 },
]
y2.y10 = 'a'

[[list12]]
z13.z13 = 1
y14 = { z14 = 1, y14 = 2 }
[[list12.sub15]]
z16 = 1
[[list12.sub15]]
[[list12]]
z19 = 1
y14 = 1
x21 = 1
[list12.w22]
z23 = 2`

func TestKeysKeepTheirOrderAndKnowTheirLines(t *testing.T) {
	root, err := Decode("f", awkward)
	testkit.Must(t, err)
	var visited []string
	var visit func(n *Node)
	visit = func(n *Node) {
		for _, key := range n.Keys {
			visited = append(visited, fmt.Sprint(key, ":", n.Get(key).place.line()))
			visit(n.Get(key))
		}
		for _, item := range n.Items {
			visit(item)
		}
	}
	visit(root)
	const want = "z1:1 y2:2 z2:2 y10:10 x5:5 z6:6 y6:6 z7:7 y8:8 list12:12 z13:13 z13:13 y14:14 z14:14 y14:14 " +
		"sub15:15 z16:16 z19:19 y14:20 x21:21 w22:22 z23:23"
	if got := strings.Join(visited, " "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestEachItemOfAListHasItsOwnOrder(t *testing.T) {
	for _, text := range []string{
		"c = [{ a = 1, b = 2 }, { b = 1, a = 2 }, { b.x = 1, a.x = 1 }, { a = { x = 1 }, b = 1 }]",
		"[[c]]\na = 1\nb = 2\n[[c]]\nb = 1\na = 2\n[[c]]\nb.x = 1\na.x = 1\n[[c]]\na = { x = 1 }\nb = 1",
	} {
		root, err := Decode("f", text)
		testkit.Must(t, err)
		order := ""
		for _, item := range root.Get("c").Items {
			order += strings.Join(item.Keys, "") + " "
		}
		if order != "ab ba ba ab " {
			t.Errorf("%s has the order %s", text, order)
		}
	}
}

func TestNumbersKeepTheirTypes(t *testing.T) {
	root, err := Decode("f", "a = [1.0, 1, -2e3, 0.5, 1e20, 9007199254740993, 0x10]\nb = 2024-01-02")
	testkit.Must(t, err)
	if got := root.TypedJSON(); got != `{"a":[1.0,1,-2000.0,0.5,1e+20,9007199254740993,16],"b":"2024-01-02"}` {
		t.Errorf("typed: %s", got)
	}
	if got := root.Get("a").JSON(); got != `[1,1,-2000,0.5,1e+20,9007199254740993,16]` {
		t.Errorf("canonical: %s", got)
	}
}

func TestSyntaxErrorsHaveTheirLine(t *testing.T) {
	for text, line := range map[string]int{
		"a = 1\nb = \nc = 1": 2, "a = 1\n\na = 2\n": 3, "a = 1\nb = “x”\n": 2, "[t]\n[u]\n[t]\n": 3,
		"a = 1\nb = \"x\nc = 1": 2,
		"a = 1\nb\nc = 1":       2, "a = 1\n[t\nc = 1": 2, "a = 1\nb = 99999999999999999999\n": 2,
	} {
		_, err := Decode("f", text)
		if err == nil || !strings.HasPrefix(err.Error(), fmt.Sprintf("f:%d: not valid TOML", line)) {
			t.Errorf("%q: got %v, want line %d", text, err, line)
		}
	}
}

func TestAListInOneItemCostsTheNextNoKey(t *testing.T) {
	root, err := Decode("f", "[[c]]\nk = [1]\nt = '''\n[[c]]'''\n[[d]]\n[[c]]\nk.from = 1\nk.to = 2\n[[d]]\n[c.e]\nx = 1")
	testkit.Must(t, err)
	const want = `{"c":[{"k":[1],"t":"[[c]]"},{"e":{"x":1},"k":{"from":1,"to":2}}],"d":[{},{}]}`
	if got := root.JSON(); got != want {
		t.Errorf("got %s", got)
	}
}

func TestNoValueIsDroppedInSilence(t *testing.T) {
	for _, text := range []string{
		"[[c]]\na.b = 1\na = [2]", "[[c]]\na.b = 1\na = 'x'", "c = [{ k = [1] }, { k.a = 1, k.b = 2 }]",
	} {
		if root, err := Decode("f", text); err == nil && !strings.Contains(root.JSON(), `{"a":1,"b":2}`) {
			t.Errorf("%q gives %s", text, root.JSON())
		}
	}
}

func TestALineIsFoundAtAnyDepth(t *testing.T) {
	root, err := Decode("f", "c = [{ a = { m = [\n"+strings.Repeat("[1, ']'],\n", 50)+"], x = 1 } }]\ny = 2")
	testkit.Must(t, err)
	if x, y := root.Get("c").Items[0].Get("a").Get("x"), root.Get("y"); x.place.line() != 52 || y.place.line() != 53 {
		t.Errorf("lines %d and %d", x.place.line(), y.place.line())
	}
}

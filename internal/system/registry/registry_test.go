package registry

import "testing"

func TestAProgramKeepsANameThatWasBuiltInLater(t *testing.T) {
	r := Registry[string]{Noun: "metric", Later: []string{"auc"}}
	panics := func(name, item string) (panicked bool) {
		defer func() { panicked = recover() != nil }()
		r.Add(name, item)
		return false
	}
	if panics("fp", "built in") || panics("auc", "built in") || panics("auc", "the program's") {
		t.Fatal("a free name was refused")
	}
	if item, _ := r.Lookup("auc"); item != "the program's" || len(r.Names()) != 2 {
		t.Errorf("auc is %s, among %v", item, r.Names())
	}
	if !panics("fp", "again") || !panics("auc", "again") {
		t.Error("a taken name was accepted")
	}
}

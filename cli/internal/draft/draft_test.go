package draft_test

import (
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tlatrace/tlatrace/cli/internal/draft"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
)

const mail = `---- MODULE Mail ----
EXTENDS Naturals
CONSTANTS Office, Colour
VARIABLE bag
Init == bag = {}
Post(i, j) == bag' = bag \cup {[psource |-> i, pdest |-> j, pweight |-> 1, ptype |-> "letter"]}
PostParcel(i, j) == bag' = bag \cup {[psource |-> i, pdest |-> j, pweight |-> 2, ptype |-> "parcel", psize |-> 1]}
Deliver(p) == p.pdest # p.psource /\ p.pweight > 0 /\ p.ptype # "" /\ p.psize > 0 /\ bag' = bag \ {p}
Paint(x, y) == bag' = {}
Weigh(grams) == bag' = {}
CloseForTheNight(i) == bag' = {}
Next == \/ \E i, j \in Office : Post(i, j) \/ PostParcel(i, j)
        \/ \E p \in bag : Deliver(p)
        \/ \E x \in Colour, y \in 1..9 : Paint(x, y)
        \/ \E grams \in Nat : Weigh(grams)
        \/ \E i \in Office : CloseForTheNight(i)
====`

func mailSpec(config string) tla.Spec {
	files := fstest.MapFS{"Mail.tla": {Data: []byte(mail)}, "Mail.cfg": {Data: []byte(config)}}
	return tla.Spec{File: "Mail.tla", FS: files}
}

func guess(t *testing.T, spec specmap.Spec, constants map[string]machine.Constant, lines ...string) draft.Draft {
	t.Helper()
	opened, err := spec.Open(t.Context(), machine.Setup{Purpose: machine.Describing, Constants: constants})
	if err != nil {
		t.Fatal(err)
	}
	log := draft.NewLog(opened)
	for _, line := range lines {
		if err := log.Add(line); err != nil {
			t.Fatal(err)
		}
	}
	d, err := log.Draft(t.Context(), draft.Settings{{"spec", "a b.tla"}, {"init", ""}}, constants)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := specmap.ReadMapping("draft", strings.NewReader(d.YAML)); err != nil {
		t.Fatalf("%v in\n%s", err, d.YAML)
	}
	return d
}

func expect(t *testing.T, d draft.Draft, parts ...string) {
	t.Helper()
	squeezed := strings.Join(strings.Fields(d.YAML), " ")
	for _, part := range parts {
		if !strings.Contains(squeezed, part) {
			t.Errorf("the draft lacks %s:\n%s", part, d.YAML)
		}
	}
}

var posts = []string{
	`{"msg":"posted","ctx":{"node":1,"boss":2},"item":{"from":1,"to":2}}`,
	`{"msg":"posted","ctx":{"node":2,"boss":2},"item":{"from":2,"to":3}}`,
	`{"msg":"closing","ctx":{"node":3,"boss":2}}`,
}

func TestTheWriterIsTheFirstArgument(t *testing.T) {
	d := guess(t, mailSpec(""), nil, posts...)
	expect(t, d, `spec: "a b.tla" constants: Office: [1, 2, 3] # the values in the log`,
		`action: "Post" args: - "ctx.node" # i - "item.to" # j`,
		`action: "CloseForTheNight" args: - "ctx.node" # i`,
		"UNMATCHED: no line for the action Deliver")
	if d.Paired != 3 || d.Arguments != 3 {
		t.Errorf("%d of %d paired", d.Paired, d.Arguments)
	}
}

func TestAModelsSetIsReadByItsPrefix(t *testing.T) {
	d := guess(t, mailSpec("CONSTANT Office = {o1, o2, o3}"), nil, posts...)
	expect(t, d, `- {from: "ctx.node", prefix: "o"} # i - {from: "item.to", prefix: "o"} # j`)
	if strings.Contains(d.YAML, "constants") {
		t.Errorf("the constants need no change:\n%s", d.YAML)
	}
	expect(t, guess(t, mailSpec("CONSTANT Office = {o0, o1}"), nil, posts...),
		`Office: ["o0", "o1", "o2", "o3"]`, `{from: "item.to", prefix: "o"} # j`)
	expect(t, guess(t, mailSpec("CONSTANT Office = {a, b}"), nil, posts...), `Office: [1, 2, 3]`, `- "item.to" # j`)
}

func TestValuesPairWhatNamesDoNot(t *testing.T) {
	colours := map[string]machine.Constant{"Colour": {Value: value.Set(value.String("red"), value.String("blue"))}}
	expect(t, guess(t, mailSpec(""), colours,
		`{"event":"paint","a":"green","job":[{"coats":"3","shade":"red"}],"big":77}`,
		`{"event":"paint","a":"red","job":[{"coats":"9","shade":"blue"}],"big":1}`,
		`{"event":"weigh","id":5,"net_grams":7}`),
		`Colour: {"#set":`, `- "job.0.shade" # x - {from: "job.0.coats", int: true} # y`, `- "net_grams" # grams`)
}

func TestAnIdGoesByItsObjectsName(t *testing.T) {
	expect(t, guess(t, mailSpec(""), nil, `{"msg":"close","office":{"id":7,"town":"x"}}`), `- "office.id" # i`)
}

func TestAMessageIsPicked(t *testing.T) {
	d := guess(t, mailSpec(""), nil, append(posts,
		`{"msg":"DeliverItem","ctx":{"node":2},"the item":{"src":1,"dst":2,"weight":1,"type":"L","size":3}}`)...)
	expect(t, d, `{pick: 'p \in bag : p.pdest = line["the item"].dst /\ p.psource = line["the item"].src /\ `+
		`p.pweight = line["the item"].weight'} # p`)
}

func TestAPickSpellsTheSpecsValues(t *testing.T) {
	d := guess(t, mailSpec("CONSTANT Office = {o1, o2, o3}"), nil, append(posts,
		`{"msg":"deliver","ctx":{"node":2},"from":1,"to":"o2","weight":1}`)...)
	expect(t, d, "define: |",
		`AsText(p.pdest) = line.to /\ AsText(p.psource) = "o" \o AsText(line.from) /\ p.pweight = line.weight`)
}

func TestSelfIsTheWriter(t *testing.T) {
	spec := tla.Spec{File: "../../../docs/samples/Tally.tla"}
	expect(t, guess(t, spec, nil, `{"msg":"read","seen":0,"pid":1}`, `{"msg":"report"}`),
		`action: "Read" args: - "pid" # self`, `action: "Report"`)
}

func TestWhatIsNotPairedIsMarked(t *testing.T) {
	d := guess(t, mailSpec(""), nil, `text`, `{"no":"kind"}`,
		`{"msg":"Paint","clock":1,"level":"INFO","a":true,"b":[1]}`, `{"msg":"lunch\n","clock":2}`)
	expect(t, d, "clock: clock", "- {any: true} # UNMATCHED: x; the line has a, b",
		`# UNMATCHED: no action for 1 line; name one, or add drop: true # - match: {"msg": "lunch\n"}`)
	if d.Paired != 0 || d.Arguments != 2 {
		t.Errorf("%d of %d paired", d.Paired, d.Arguments)
	}
}

func TestKindsGoToActionsByTheirWords(t *testing.T) {
	for kind, action := range map[string]string{
		"post_parcel": "PostParcel", "parcel posted": "Post", "POSTPARCEL": "PostParcel", "Delivered": "Deliver",
		"PaintPost": "Paint", "night": "CloseForTheNight", "Delivr": "Deliver", "repaint": "Paint",
		"good night": "CloseForTheNight", "post delivered": "Deliver",
	} {
		expect(t, guess(t, mailSpec(""), nil, `{"msg":"`+kind+`"}`), `action: "`+action+`"`)
	}
}

func TestAGoEncodingHasSetsToo(t *testing.T) {
	managers := map[string]machine.Constant{"RM": {Value: value.Set(value.String("r1"), value.String("r2"))}}
	expect(t, guess(t, twophase.Spec, managers, `{"msg":"RMPrepare","tx":"t1","who":"r2"}`), `args: - "who" #`)
	expect(t, guess(t, twophase.Spec, nil, `{"msg":"RMPrepare","tx":"t1","rm":"east"}`), `RM: ["east"]`, `- "rm" #`)
}

func TestTheKindIsTheFieldThatNamesActions(t *testing.T) {
	lines := slices.Repeat([]string{`{"msg":"step","op":{"what":"weigh","grams":5}}`, `{"msg":"hello"}`}, 600)
	expect(t, guess(t, mailSpec(""), nil, append(lines, `{"op":{"what":"paint"}}`)...),
		`kind: "op.what"`, `{"op.what": "weigh"} action: "Weigh" args: - "op.grams"`, `action: "Paint"`,
		`no action for 600 lines; name one, or add drop: true # - match: {"msg": "hello"}`)
}

func TestALogWithNoKinds(t *testing.T) {
	opened, err := mailSpec("").Open(t.Context(), machine.Setup{Purpose: machine.Describing})
	if err != nil {
		t.Fatal(err)
	}
	_, err = draft.NewLog(opened).Draft(t.Context(), nil, nil)
	if err == nil || !strings.Contains(err.Error(), "event.name") {
		t.Errorf("got %v", err)
	}
}

package pluscal

import (
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

const braces = `(* --fair algorithm Till {
  variables cash = 10, sold = [c \in Clerk |-> 0];
  define { Open == \A a, b \in Clerk : sold[a] + sold[b] < 9 }
  macro Take(amount) { cash := cash + amount * 3 }
  macro Unused() { cash := 77 }
  process (clerk \in Clerk) variable tip = 0; {
    greet: while (Open) { (* a "comment *)
      sell: Take(tip);
            sold[self] := tip + 1;
            if (tip > 4) { goto greet } else { with (t \in 1..2) { tip := t } }
    }
  }
} *)
`

const keywords = `(* --algorithm Till
  variables cash = 10; sold = [c \in Clerk |-> 0];
  define Open == \A a, b \in Clerk : sold[a] + sold[b] < 9 end define;
  macro Take(amount) begin cash := cash + amount * 3 end macro;
  process clerk \in Clerk variable tip = 0; begin
    greet: while Open do
      sell: Take(tip);
            sold[self] := tip + 1;
            if tip > 4 then goto greet else with t \in 1..2 do tip := t end with end if
    end while
  end process
end algorithm; what follows: is prose *)
`

const translatedTill = `\* BEGIN TRANSLATION
VARIABLES cash, sold, pc, tip
Open == \A a, b \in Clerk : sold[a] + sold[b] < 9
Init == /\ cash = 10 /\ sold = [c \in Clerk |-> 0]
        /\ tip = [self \in Clerk |-> 0] /\ pc = [self \in Clerk |-> "greet"]
greet(self) == /\ pc[self] = "greet"
               /\ pc' = [pc EXCEPT ![self] = IF Open THEN "sell" ELSE "Done"]
sell(self) == /\ pc[self] = "sell"
              /\ cash' = cash + (tip[self]) * 3
              /\ sold' = [sold EXCEPT ![self] = tip[self] + 1]
              /\ IF tip[self] > 4 THEN tip' = tip ELSE \E t \in 1..2: tip' = [tip EXCEPT ![self] = t]
\* END TRANSLATION`

func TestStale(t *testing.T) {
	for _, algorithm := range []string{braces, keywords} {
		for _, c := range []struct{ old, new, want string }{
			{"", "", ""},
			{"tip + 1", "(tip  +  1)", ""},
			{"tip + 1", "tip + 2", "`= tip + 2` is not translated"},
			{"tip > 4", "tip >= 4", "`tip >= 4` is not"},
			{"amount * 3", "amount * 5", "`* 5` is not"},
			{"cash = 10", "cash = 11", "`11` is not"},
			{"< 9", "< 8", "< 8` is not"},
			{"1..2", "1..3", "`1..3` is not"},
			{`clerk \in Clerk`, `clerk \in Staff`, "`Staff` is not"},
			{"sell:", "pay:", "the label pay is not translated"},
			{"sell:", "", "the algorithm has no label sell"},
		} {
			text := strings.Replace(algorithm, c.old, c.new, 1) + translatedTill
			got := Stale(&syntax.File{Name: "T.tla", Text: text})
			if (got == nil) != (c.want == "") || got != nil && !strings.Contains(got.Message, c.want) {
				t.Errorf("with %q for %q: got %v, want %q", c.new, c.old, got, c.want)
			}
		}
	}
}

func TestWarningNamesTheLine(t *testing.T) {
	got := Stale(&syntax.File{Name: "T.tla", Text: strings.Replace(braces, "tip + 1", "tip + 2", 1) + translatedTill})
	if got == nil || got.String() != "T.tla:9" {
		t.Errorf("got %v, want a warning at T.tla:9", got)
	}
}

func TestAnyTextIsSafe(t *testing.T) {
	for _, algorithm := range []string{braces, keywords} {
		for cut := range algorithm {
			got := Stale(&syntax.File{Text: algorithm[:cut] + " *)\n" + translatedTill})
			if got != nil && got.Line == 0 {
				t.Errorf("cut at %d: the warning %v has no line", cut, got)
			}
		}
	}
}

func TestIsTranslated(t *testing.T) {
	file := &syntax.File{Text: braces + translatedTill + "\nLater == 1"}
	for word, want := range map[string]bool{"greet(self)": true, "Later": false, "Take": false} {
		if got := IsTranslated(syntax.Span{File: file, Start: int32(strings.Index(file.Text, word))}); got != want {
			t.Errorf("%s: got %v", word, got)
		}
	}
}

from tpc_core.chemistry.lexicon import has_word, is_word, without_words
from tpc_core.paths import shipped_rows


def test_every_word_is_found_in_its_role_and_marked_as_model_labelled():
    for row in shipped_rows("words.csv"):
        assert is_word(row["word"].upper(), row["role"]) and row["source"] == "model-labelled", row


def test_a_word_is_not_found_inside_another_unless_it_is_chinese():
    assert has_word("Tiempo de retención (min)", "time") and not has_word("Contratiempo", "time")
    assert without_words("样品峰面积/%", "area") == "样品 percent"

"""The remarks that differ for changeovers and walks, written out so that each can be translated."""

from typing import NamedTuple

from taktplan.language import template


class Sentences(NamedTuple):
    """Templates for `tr`."""

    not_read_with_it: str
    too_many: str
    to_go_without: str
    nothing: str
    no_times: str
    sheets_left_out: str
    no_headings: str
    column_of_owners: str
    for_every_owner: str
    only_a_title: str
    lone_owner: str
    above_the_times: str
    either_way: str
    end_missing: str
    in_another_cell: str
    in_another_sheet: str


OF_CHANGEOVERS = Sentences(
    not_read_with_it=template("the changeovers in {file} are not read with this file."),
    too_many=template(
        "{path}: too many changeovers for a table, whose limit is {limit:,}. Save a project."
    ),
    to_go_without=template("To go without changeovers, give {option}."),
    nothing=template(
        'there are no changeovers in it. Write a row for each under the headings "machine", '
        '"from", "to" and "time", or a matrix with the parts down its side and across its top.'
    ),
    no_times=template("the sheet {sheet} has no times from one of these parts to another."),
    sheets_left_out=template("no changeovers are read from {sheets}."),
    no_headings=template(
        "there are no headings, so the columns are read as machine, from, to and time."
    ),
    column_of_owners=template("column {letters} is read as the machine."),
    for_every_owner=template("its name is no machine's, so it holds for every machine."),
    only_a_title=template("this row is taken for a title, not a machine."),
    lone_owner=template(
        "a machine alone in a row is left out. Write it in each row that is for it."
    ),
    above_the_times=template("Name one machine here, or none for every machine."),
    either_way=template(
        "the parts down the side are read as those before. "
        'If those across the top are, write "from" in a row above them.'
    ),
    end_missing=template("The part is missing. Fill it in."),
    in_another_cell=template(
        "the changeover from {before} to {after} is in row {row}, column {letters} too. "
        "Keep one of them."
    ),
    in_another_sheet=template(
        "the changeover from {before} to {after} is in the sheet {sheet} too. "
        "Keep one, or write each one's machine above it."
    ),
)

OF_WALKS = Sentences(
    not_read_with_it=template("the walks in {file} are not read with this file."),
    too_many=template(
        "{path}: too many walks for a table, whose limit is {limit:,}. Save a project."
    ),
    to_go_without=template("To go without walks, give {option}."),
    nothing=template(
        'there are no walks in it. Write a row for each under the headings "operator", "from", '
        '"to" and "time", or a matrix with the places down its side and across its top.'
    ),
    no_times=template("the sheet {sheet} has no times from one of these places to another."),
    sheets_left_out=template("no walks are read from {sheets}."),
    no_headings=template(
        "there are no headings, so the columns are read as operator, from, to and time."
    ),
    column_of_owners=template("column {letters} is read as the operator."),
    for_every_owner=template("its name is no operator's, so it holds for every operator."),
    only_a_title=template("this row is taken for a title, not an operator."),
    lone_owner=template(
        "an operator alone in a row is left out. Write it in each row that is for it."
    ),
    above_the_times=template("Name one operator here, or none for every operator."),
    either_way=template(
        "the places down the side are read as those before. "
        'If those across the top are, write "from" in a row above them.'
    ),
    end_missing=template("The place is missing. Fill it in."),
    in_another_cell=template(
        "the walk from {before} to {after} is in row {row}, column {letters} too. Keep one of them."
    ),
    in_another_sheet=template(
        "the walk from {before} to {after} is in the sheet {sheet} too. "
        "Keep one, or write each one's operator above it."
    ),
)

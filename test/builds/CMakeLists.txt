add_dependencies(recant-tests bank orders-before orders-after timetable)

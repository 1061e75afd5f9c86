"""`railrig conform`: named cases for a controller or a board that is not railrig's own."""

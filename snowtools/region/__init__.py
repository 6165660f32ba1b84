"""A region's study: from station records to the tables and maps that a jurisdiction adopts."""

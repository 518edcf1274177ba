<% if $Title %>
<h1 class="title">$Title</h1> (it's <% end_if %>
